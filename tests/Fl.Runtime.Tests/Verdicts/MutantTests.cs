using System.Text;
using System.Text.RegularExpressions;
using Fl.Compiler;

namespace Fl.Runtime.Tests;

/// <summary>Our verdict on whether a mutant equals its circuit, against tools that share no code with us: ABC decides, and Icarus replays.</summary>
[Parallelizable(ParallelScope.All)]
public class MutantTests
{
    private const string Equivalence = """
        let original = load_exe (el 1 argv);
        let driven = map (\n. (T, n, variable n, 0, 1)) (inputs original);
        let traced = STE "-w" original [] driven [] (map (\n. (n, 0, 1)) (outputs original));
        let wanted = declare (map variable (inputs original)) seq traced seq map (\n. (T, n, fst (get_trace_val original n 0), 0, 1)) (outputs original);
        wanted fseq map (\file. check file (FSM "-w" (load_exe file) driven wanted [])) (tl argv) fseq ();
        """;

    private static readonly string[] Circuits = ["iscas85/C432", "iscas85/C499", "iscas85/C880", "iscas85/C1908", "mcnc/z4ml", "mcnc/my_adder"];

    [TestCaseSource(nameof(Circuits))]
    [Long]
    public void Verdicts_agree_with_ABC_and_counterexamples_with_Icarus(string name)
    {
        using var folder = new ScratchFolder();
        var count = Effort.Runs("FLC_MUTANTS", 60) / Circuits.Length;
        string[][] lines = [.. Regex.Replace(File.ReadAllText(Workspace.Shared($"corpus/blif/{name}.blif")), @"#.*|\\\r?\n", " ").Split('\n')
            .Select(line => line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)).Where(words => words.Length > 0 && words[0] != ".model")];
        var random = new Random(name.Sum(letter => letter));
        string[] files = [.. Enumerable.Range(0, count + 1).Select(i => folder.Write($"m{i}.blif",
            $".model m{i}\n" + string.Concat((i == 0 ? lines : Mutate(lines, random)).Select(words => string.Join(' ', words) + "\n"))))];

        using var compilation = FlCompiler.Compile(Equivalence);
        using var session = new Session(new SessionOptions { Arguments = files, MemoryLimit = 2L << 30 });
        var checks = session.Run(compilation.Spec).Checks;

        var script = folder.Write("abc.script", string.Concat(files.Select((_, i) => $"read_blif m{i}.blif; strash; write_verilog m{i}.v\n" + (i > 0 ? $"cec m0.blif m{i}.blif\n" : ""))));
        var answers = OutsideProgram.Run("sh", "-c", "cd \"$0\" && \"$1\" -f abc.script", Path.GetDirectoryName(script)!, Workspace.Program("berkeley-abc"));
        var verdicts = Regex.Matches(answers, "Networks are (equivalent|NOT EQUIVALENT)").Select(answer => answer.Groups[1].Value == "equivalent").ToList();
        Assert.That(checks.Select(check => check.Passed), Is.EqualTo(verdicts).And.Some.False, answers);
        TestContext.Out.WriteLine($"{verdicts.Count} mutants, {verdicts.Count(same => same)} equivalent");

        string[] Ports(string keyword) => [.. lines.Where(words => words[0] == keyword).SelectMany(words => words[1..])];
        var (inputs, outputs) = (Ports(".inputs"), Ports(".outputs"));
        var bench = new StringBuilder("module bench;\n");
        foreach (var (index, check) in checks.Index().Where(entry => !entry.Item.Passed))
        {
            var example = string.Join(", ", inputs.Select(input => check.Counterexample.GetValueOrDefault(input) ? "1'b1" : "1'b0"));
            string Wires(string side) => string.Join(", ", outputs.Select((_, bit) => $"{side}{index}[{bit}]"));
            var failing = Array.IndexOf(outputs, check.Node);
            bench.Append($"wire [{outputs.Length - 1}:0] a{index}, b{index};\nm0 good{index}({example}, {Wires("a")});\nm{index + 1} bad{index}({example}, {Wires("b")});\n")
                .Append($"initial #1 $display(\"%b\", a{index}[{failing}] ^ b{index}[{failing}]);\n");
        }
        OutsideProgram.Run("iverilog", ["-s", "bench", "-o", folder["bench"], folder.Write("bench.v", $"{bench}endmodule\n"), .. files.Select(file => Path.ChangeExtension(file, ".v"))]);
        Assert.That(OutsideProgram.Run("vvp", folder["bench"]), Is.EqualTo(string.Concat(verdicts.Where(same => !same).Select(_ => "1\n"))));
    }

    /// <summary>Flips a literal of a table's row, swaps two inputs of a table, or drops an inverter.</summary>
    private static string[][] Mutate(string[][] circuit, Random random)
    {
        string[][] lines = [.. circuit.Select(words => words.ToArray())];
        var tables = Enumerable.Range(0, lines.Length - 1).Where(i => lines[i] is [".names", _, _, ..] && lines[i + 1][0][0] != '.').ToList();
        var kind = random.Next(3);
        var candidates = tables.FindAll(i => kind switch { 1 => lines[i].Length > 3, 2 => lines[i].Length == 3 && lines[i + 1][0] != lines[i + 1][1], _ => true });
        (kind, candidates) = candidates.Count > 0 ? (kind, candidates) : (0, tables);
        var at = candidates[random.Next(candidates.Count)];
        var (header, width) = (lines[at], lines[at].Length - 2);
        var column = random.Next(width);
        if (kind == 1)
        {
            (header[1 + column], header[1 + (column + 1) % width]) = (header[1 + (column + 1) % width], header[1 + column]);
            return lines;
        }
        var row = lines[at + 1 + random.Next(lines.Skip(at + 1).TakeWhile(words => words[0][0] != '.').Count())];
        row[0] = row[0][..column] + (row[0][column] == '1' ? '0' : '1') + row[0][(column + 1)..];
        return lines;
    }
}
