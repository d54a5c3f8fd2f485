using System.Text.RegularExpressions;
using System.Xml.Linq;
using Fl.Diagnostics;

namespace Fl.Simulation.Tests;

public class WaveformTests
{
    internal static readonly string[] AwkwardNames = ["</script><script>document.title='x'", "a) show (b\\", "$end", "two words", "zähler & <b>"];

    /// <summary>A failing run whose nodes and title are named awkwardly.</summary>
    internal static string WriteAwkward(string path)
    {
        using var bench = new Bench();
        bench["out"] = AwkwardNames.Select(name => bench[name]).Aggregate(bench.Graph.And);
        using var result = bench.Run("", [.. AwkwardNames.Select(name => Bench.Is(name, bench.Variable(name), 0, 2))], Bench.Is("out", true, 1));
        result.WriteWaveforms(path, AwkwardNames[0]);
        return path;
    }

    [Test]
    public void GTKWave_reads_the_counterexample_with_its_scopes_and_buses()
    {
        using var folder = new ScratchFolder();
        using var bench = Bench.Memory(4);
        var request = bench.WriteThenRead(4, 3);
        var isFive = Enumerable.Range(0, 4).Select(i => i % 2 == 0 ? bench.Variable($"d{i}") : bench.Variable($"d{i}").Not()).Aggregate(bench.Bdd.And);
        bench.Simulator.Run(request with
        {
            Options = new() { WaveformFile = folder["run.vcd"] },
            Consequent = [.. Enumerable.Range(0, 4).Select(i => Bench.Is($"dout[{i}]", i < 2, 3) with { Guard = isFive })],
            Traces = [new("ram/mem[0][0]", 0, 4)],
        });
        OutsideProgram.Run("vcd2fst", folder["run.vcd"], folder["run.fst"]);
        var dump = OutsideProgram.Run("fst2vcd", folder["run.fst"]);
        var outputs = Regex.Matches(dump, @"\$var wire 4 (\S+) dout \[3:0\]").Select(match => match.Groups[1].Value).ToList();
        Assert.That(dump, Does.Contain("$scope module ram $end").And.Contain("$scope module expected $end"));
        Assert.That(dump[dump.IndexOf("#3", StringComparison.Ordinal)..], Does.Contain($"b0101 {outputs[0]}\n").And.Contain($"b0011 {outputs[1]}\n"));
    }

    [Test]
    public void Awkward_names_stay_one_word_each_in_a_dump()
    {
        using var folder = new ScratchFolder();
        OutsideProgram.Run("vcd2fst", WriteAwkward(folder["run.vcd"]), folder["run.fst"]);
        var names = Regex.Matches(OutsideProgram.Run("fst2vcd", folder["run.fst"]), @"\$var wire 1 \S+ (\S+) \$end").Select(match => Uri.UnescapeDataString(match.Groups[1].Value));
        Assert.That(names, Is.SupersetOf(AwkwardNames[1..]));
        Assert.That(File.ReadAllText(folder["run.vcd"]), Does.Match(@"\A[\n -~]*\$enddefinitions \$end\n#0\n\$dumpvars\n([01xz][a-z]+\n)+\$end\n#1\n"));
    }

    [Test]
    public void Awkward_names_stay_text_in_a_picture()
    {
        using var folder = new ScratchFolder();
        var elements = XDocument.Load(WriteAwkward(folder["run.svg"])).Root!.Descendants().ToList();
        Assert.That(elements.Select(element => element.Name.LocalName).Distinct(), Is.EquivalentTo(new[] { "rect", "text" }));
        Assert.That(elements.Select(element => element.Value), Is.SupersetOf(AwkwardNames));
    }

    [Test]
    public void Ghostscript_shows_awkward_names_as_text()
    {
        using var folder = new ScratchFolder();
        var shown = OutsideProgram.Run("gs", "-q", "-dSAFER", "-dBATCH", "-dNOPAUSE", "-sDEVICE=txtwrite", "-sOutputFile=-", WriteAwkward(folder["run.ps"]));
        Assert.That(shown, Does.Contain(AwkwardNames[1]).And.Contain(AwkwardNames[4]).And.Contain("out fails at time 1"));
    }

    [Test]
    public void A_long_list_of_traces_runs_onto_more_pages([Values("-t", "-T")] string flag)
    {
        using var folder = new ScratchFolder();
        using var bench = Bench.Memory(50);
        var request = bench.WriteThenRead(50, 1_000_000_000);
        bench.Simulator.Run(request with
        {
            Options = SimulationOptions.Parse($"{flag} '{folder["plot.ps"]}'"),
            Traces = [.. request.Consequent.Select(entry => new TraceWindow(entry.Node, 0, entry.To))],
        });
        Assert.That(File.ReadAllText(folder["plot.ps"]), Does.Contain(flag == "-t" ? "Portrait" : "Landscape").And.Contain("%%Page: 2 2").And.Contain("(dout[49])").And.Contain("(d49)"));
    }

    [Test]
    public void A_file_that_cannot_be_written_is_a_plain_error()
    {
        using var folder = new ScratchFolder();
        Assert.That(Assert.Throws<DiagnosticException>(() => WriteAwkward(folder["absent/run.svg"]))!.Diagnostic.Message, Does.StartWith("cannot write"));
    }
}
