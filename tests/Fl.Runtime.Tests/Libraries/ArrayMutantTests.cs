namespace Fl.Runtime.Tests;

/// <summary>Damages one transistor of the SRAM sample at a time. A mutant that is still proved must be a working memory at its pins.</summary>
public class ArrayMutantTests
{
    private const int Words = 8, Period = 40;

    private static readonly string Sample = Path.Combine(Workspace.Root, "samples", "sram");

    [Test]
    [Long]
    public void A_mutant_is_refuted_or_else_still_works()
    {
        using var folder = new ScratchFolder();
        var random = new Random(8);
        string[][] netlist = [.. File.ReadLines(Path.Combine(Sample, "sram.sp")).Select(line => line.Split(' '))];
        var count = Effort.Runs("FLC_MUTANTS", 120);
        var mutants = Enumerable.Range(0, count).Select(_ => Mutate(netlist, random)).Prepend((Kind: "original", Lines: netlist)).ToList();
        string[] files = [.. mutants.Select((mutant, i) => folder.Write($"m{i}.sp", string.Concat(mutant.Lines.Select(words => string.Join(' ', words) + "\n"))))];

        using var compilation = Outcome.Compile($"""
            load "memory.fl";
            let bits name width n = node_vector name width isv num2bv width n;
            let script = [{string.Join(", ", Script(random))}];
            let stimulus = pulses "clk" {Period} (10, 30) (length script) and
                each_cycle {Period} (map (\(writes, address, data). "we" is writes and bits "a" 3 address and bits "din" 4 data when writes) script);
            let answers = flat (map2 (\k. \(writes, _, data). in_phase {Period} (25, 30) k (bits "dout" 4 data) when NOT writes) (0 upto length script - 1) script);
            let verdict ckt =
                let proves = obeys ckt in
                ((proves read == T) AND (proves write == T) => (FSM "-w" ckt stimulus answers [] => "works\n" | "BROKEN\n") | "refuted\n") catch "no cell\n";
            print (implode (map (\file. verdict (load_circuit "-ports dout*" file)) argv));
            """, Path.Combine(Sample, "mutants.fl"));
        var settings = new Settings().With("NOTIFY-CHECK-FAILURES", "FALSE").With("NOTIFY-TRAJECTORY-FAILURES", "FALSE");
        var verdicts = Outcome.Of(compilation.Spec, new SessionOptions { Arguments = files, Settings = settings }).Lines;

        foreach (var group in mutants.Zip(verdicts).GroupBy(pair => $"{pair.Second}: {pair.First.Kind}").OrderBy(group => group.Key, StringComparer.Ordinal))
        {
            TestContext.Out.WriteLine($"{group.Count(),5} {group.Key}");
        }
        Assert.That(verdicts, Has.Length.EqualTo(count + 1).And.None.EqualTo("BROKEN").And.Some.EqualTo("refuted").And.Some.EqualTo("no cell"));
        Assert.That(verdicts[0], Is.EqualTo("works"));
    }

    /// <summary>Writes and reads in a random order, as FL tuples. A read carries the data that an array says it must give.</summary>
    private static IEnumerable<string> Script(Random random)
    {
        var memory = new int[Words];
        for (var step = 0; step < 200; step++)
        {
            var (writes, address) = step < Words ? (true, step) : (random.Next(3) == 0, random.Next(Words));
            memory[address] = writes ? random.Next(16) : memory[address];
            yield return FormattableString.Invariant($"({(writes ? 'T' : 'F')}, {address}, {memory[address]})");
        }
    }

    /// <summary>Removes a transistor, or moves one of its three terminals to another net.</summary>
    private static (string Kind, string[][] Lines) Mutate(string[][] netlist, Random random)
    {
        var transistors = Array.FindAll(netlist, words => words[0][0] == 'M');
        var victim = transistors[random.Next(transistors.Length)];
        var device = $"{victim[5]} {victim[6]}";
        if (random.Next(2) == 0)
        {
            return ($"{device} removed", Array.FindAll(netlist, words => words != victim));
        }
        var (moved, terminal) = (victim.ToArray(), 1 + random.Next(3));
        while (moved[terminal] == victim[terminal])
        {
            moved[terminal] = transistors[random.Next(transistors.Length)][1 + random.Next(3)];
        }
        return ($"{device} miswired", Array.ConvertAll(netlist, words => words == victim ? moved : words));
    }
}
