using System.IO.Compression;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits.Tests;

public class RobustnessTests
{
    private static readonly string[] Names = ["s.blif", "s.exlif", "s.vbe", "s.vst", "s.edf", "s.sil", "s.sim", "s.ntk", "s.sp"];

    private static readonly Dictionary<string, Func<string, byte[]>> Savings = new()
    {
        ["byte-order mark"] = text => [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(text)],
        ["UTF-16"] = text => [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(text)],
        ["big-endian UTF-16"] = text => [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(text)],
        ["Latin-1"] = Encoding.Latin1.GetBytes,
        ["CRLF"] = text => Encoding.UTF8.GetBytes(text.Replace("\n", "\r\n")),
        ["CR"] = text => Encoding.UTF8.GetBytes(text.Replace("\n", "\r")),
        ["tabs"] = text => Encoding.UTF8.GetBytes(text.Replace("in ner", "in~ner").Replace(' ', '\t').Replace('~', ' ')),
        ["trailing spaces and blank lines"] = text => Encoding.UTF8.GetBytes("\n" + text.Replace("\n", "  \n \n")),
        ["no final newline"] = text => Encoding.UTF8.GetBytes(text.TrimEnd()),
    };

    [Test]
    public void AFileReadsTheSameHoweverItWasSaved([ValueSource(nameof(Names))] string name)
    {
        using var netlists = new Netlists();
        var expected = netlists.With(name, Sample(name)).Load(name).Dump();
        foreach (var (saving, save) in Savings)
        {
            File.WriteAllBytes(netlists.Folder[name], save(Sample(name)));
            Assert.That(netlists.Load(name).Dump(), Is.EqualTo(expected), saving);
        }
        var packed = $"s{Path.GetExtension(name).ToUpperInvariant()}.GZ";
        using (var stream = new GZipStream(File.Create(netlists.Folder[packed]), CompressionLevel.Fastest))
        {
            stream.Write(Encoding.UTF8.GetBytes(Sample(name)));
        }
        Assert.That(netlists.Load(packed).Dump(), Is.EqualTo(expected));
        File.WriteAllBytes(netlists.Folder[packed], File.ReadAllBytes(netlists.Folder[packed])[..^20]);
        Assert.That(Netlists.Refusal(() => netlists.Load(packed)).Message, Does.Contain("cannot read"));
    }

    [Test]
    public void ANoBreakSpaceIsNamed([ValueSource(nameof(Names))] string name)
    {
        var at = Sample(name).LastIndexOf(' ');
        Netlists.Refuses(name, $"{Sample(name)[..at]}¦\u00A0{Sample(name)[(at + 1)..]}", "no-break space");
    }

    [Test]
    public void ACurlyQuoteIsNamedInWindows1252Too()
    {
        using var netlists = new Netlists();
        File.WriteAllBytes(netlists.Folder["s.exlif"], [.. ".inputs "u8, 0x93, (byte)'a', 0x94]);
        Assert.That(Netlists.Refusal(() => netlists.Load("s.exlif")).Message, Does.Contain("curly double quote"));
    }

    [Test]
    public void MutantsGiveOnlyDiagnostics([ValueSource(nameof(Names))] string name)
    {
        using var netlists = new Netlists();
        var (sample, runs, loaded) = (Sample(name), Mutator.Runs(600), 0);
        var faults = new Dictionary<string, string>();
        for (var seed = 0; seed < runs; seed++)
        {
            var text = Mutator.Mutate(sample, seed);
            try
            {
                var circuit = netlists.With(name, text).Load(name, model: (DelayModel)(seed % 5));
                using var run = new Trajectory(circuit);
                run.Trace([.. circuit.AllNames.Take(50)], 3);
                loaded++;
                netlists.Convert(circuit, seed % 2 == 0 ? "copy.exe" : circuit.IsSwitchLevel ? "copy.ntk" : "copy.exlif");
            }
            catch (DiagnosticException refusal) when (refusal.Diagnostic.Location?.File.Contains("copy.") != true)
            {
                Assert.That(refusal.Diagnostic.ToString(), Is.Not.Empty);
            }
            catch (Exception fault)
            {
                faults.TryAdd(fault.StackTrace ?? "", $"seed {seed}: {(fault as DiagnosticException)?.Diagnostic}{string.Join('\n', fault.ToString().Split('\n').Take(4))}");
            }
        }
        Assert.That(faults.Values, Is.Empty);
        Assert.That(loaded, Is.InRange(1, runs - 1));
    }

    /// <summary>Each case is a file to load, and the text to damage: the file itself, one beside it, or the options.</summary>
    [TestCase("s.sil", "s.del", "# node rise fall\n\"y\" 2 4 1 3\n| note\n", 200)]
    [TestCase("s.sim", "s.al", "= GND low\n= out y z\nA out Sim:Size=2\n", 200)]
    [TestCase("s.sp", "options", "-lower -ratio 2.5 -power 'vdd,v?d' -ground gnd -nmos n* -size y=3 -strength a:y:gnd=3 -direction a:gnd:y -zero-delay a:*:* -inputs a -I .", 200)]
    [TestCase("s.sp", "s.sp", "*\n* cell i\n* pin a\n* pin\n.SUBCKT i 1\n+ 2\n* net 2 y,z\n* net 3 VDD\nM$1 2 1 3 3 pmos\nM$2 2 2 0 0 nmos\n.ENDS i\n", 200)]
    [TestCase("s.sp", "s.sp", "Title with 5 words\n*.GLOBAL vdd:P\n.model d nmos (vto=-3)\n.subckt i(a,y)\nM1 (y, a, 0, 0) nmos\nM2 vdd y m(0) 0 d\n*.CONNECT m(0) y\n.ends\nX1(a,y) i\n.end\n* end\n", 200)]
    [TestCase("s.sp", "s.sp", "*.MEGA\n.option post parhier=global scale=1u\n.global v\n.param k=2,j={k**2}\n.model d pmos(vto={j})\n.subckt i a v params: k=1 m=2\nM1 a n v 0 d off (w='k*j', l=1) $ x\nR1 n a k scale=1k // y\n.ends\n"
        + "X1 x1.a v i k={j+m} m=3\n.param m=1\n*.CONNECT x1.a v\n", 200)]
    [TestCase("s.v", "s.v", "`include \"s.sil\"\nmodule t(input c, input [1:0] a, inout b, output reg [0:1] y); // note\nreg m [1:2]; notif0 #1 g(b, a[0], c); LUT1 #(.INIT(2'h1)) u(.I0(c), .O(w));\n"
        + "always @(posedge c) case (a) 0 : m[a] <= w; default y <= m[a] << a / a; endcase\nendmodule\n", 6)]
    [TestCase("s.vhd", "s.vhd", "package p is type r is record n : integer range 0 to 3; v : bit_vector(0 to 1); end record; end; -- note\nuse work.p.all;\n"
        + "entity s is generic (k : natural := 1); port (c : in bit; i : in r; y : out r); end; architecture x of s is\n"
        + "function f (a : r) return r is variable h : r := a; begin h.v(0) := '1'; return h; end; begin g : for j in 0 to k - 1 generate\n"
        + "process (c) begin if c'event and c = '1' then y <= f(i); end if; end process; end generate; end;\n", 40)]
    public void DamagedOptionsCompanionsAndSourcesGiveOnlyDiagnostics(string name, string damaged, string sample, int usualRuns)
    {
        using var netlists = new Netlists().With("s.sil", name == "s.v" ? "" : "y .inv a\n").With("s.sim", "n a out GND\n").With("s.sp", "*\nM1 y a vdd vdd pmos\nM2 y a gnd gnd nmos\n");
        _ = name is "s.v" or "s.vhd" ? Workspace.Program(name == "s.v" ? "yosys" : "ghdl") : null;
        void Load(string text) => netlists.With(damaged, text).Load(name, damaged == "options" ? text : "", DelayModel.Bounded);
        Load(sample);
        for (var seed = 0; seed < Mutator.Runs(600) * usualRuns / 600; seed++)
        {
            var text = Mutator.Mutate(sample, seed);
            try
            {
                Load(text);
            }
            catch (Exception fault)
            {
                Assert.That(fault, Is.InstanceOf<DiagnosticException>(), text);
            }
        }
    }

    [TestCaseSource(nameof(PastLimits))]
    [Long(Except = 4)]
    public void PastALimitTheRefusalIsCheap(string name, Func<string> text)
    {
        var written = text();
        var before = GC.GetAllocatedBytesForCurrentThread();
        Assert.That(Netlists.Refusal(() => Netlists.Read(name, written, name.EndsWith(".lib", StringComparison.Ordinal) ? "-top wide" : "")).Severity, Is.EqualTo(Severity.Limit));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(500_000_000));
    }

    [Test]
    public void IncludesThatDoubleAndAHierarchyPastTheMemoryLimitAreRefused()
    {
        using var netlists = new Netlists().With("i9.sp", "*" + new string('x', 1_000_000))
            .With("h.blif", string.Concat(Enumerable.Range(0, 22).Select(at => $".model m{at}\n.inputs a\n.subckt m{at + 1} a=a\n.subckt m{at + 1} a=a\n.end\n")) + ".model m22\n.inputs a\n.end\n");
        for (var at = 0; at < 9; at++)
        {
            netlists.With($"i{at}.sp", $".include i{at + 1}.sp\n.include i{at + 1}.sp\n");
        }
        Assert.That(Netlists.Refusal(() => netlists.Load("i0.sp")).Message, Does.Contain("included again"));
        Assert.That(Netlists.Refusal(() => CircuitLoader.Load("h.blif", LoadOptions.None, netlists.Context with { MemoryLimit = 500 << 20 })).Message, Does.Contain("500 MB"));
    }

    private static IEnumerable<TestCaseData> PastLimits()
    {
        const string Entity = "entity e is port (a : in bit; y : out bit); end e; architecture x of e is ";
        static string Levels(int count, Func<int, string> level) => string.Concat(Enumerable.Range(0, count).Select(level));
        static TestCaseData Case(string name, Func<string> text) => new TestCaseData(name, text).SetArgDisplayNames(name);
        var brackets = new string('(', 100_000);
        yield return Case("doubling.blif", () => Levels(60, at => $".model m{at}\n.inputs a\n.subckt m{at + 1} a=a\n.subckt m{at + 1} a=a\n.end\n") + ".model m60\n.inputs a\n.end\n");
        yield return Case("deep.blif", () => Levels(5000, at => $".model m{at}\n.inputs a\n.subckt m{at + 1} a=a\n.end\n") + ".model m5000\n.inputs a\n.end\n");
        yield return Case("doubling.sp", () => Levels(60, at => $".subckt m{at} a\nX1 a m{at + 1}\nX2 a m{at + 1}\n.ends\n") + ".subckt m60 a\nM1 a a 0 0 nmos\n.ends\n");
        yield return Case("varying.sp", () => Levels(60, at => $".subckt m{at} a k=1\nX1 a m{at + 1} k='2*k'\nX2 a m{at + 1} k='2*k+1'\n.ends\n") + ".subckt m60 a\nM1 a a 0 0 nmos\n.ends\n");
        yield return Case("deep.sp", () => Levels(5000, at => $".subckt m{at} a\nX1 a m{at + 1}\n.ends\n"));
        yield return Case("doubling.sil", () => Levels(60, at => $".macro m{at} a\n(u m{at + 1} a\n(v m{at + 1} a\n.eom\n") + ".macro m60 a\ny .inv a\n.eom\n(top m0 a\n");
        yield return Case("wide.exlif", () => ".model m\n.inputs a[0:2000000000]\n.end\n");
        yield return Case("long.exlif", () => $".model m\n.inputs {new string('a', 5000)}[0:1000000]\n.end\n");
        yield return Case("ports.exlif", () => ".model m\n.inputs a[0:999999] b[0:999999] c[0:999999]\n.end\n");
        yield return Case("wide.vbe", () => Entity + "signal s : bit_vector(0 to 2000000000); begin end x;");
        yield return Case("wide.lib", () => "library (l) { type (t) { bit_from : 2000000000; } cell (wide) { bus (A) { bus_type : t; } } }");
        yield return Case("wide.edf", () => EdifTests.Sample.Replace("(rename d \"d[1:0]\") 2", "d 2000000000"));
        yield return Case("brackets.exlif", () => $".model m\n.expr y = {brackets}\n.end\n");
        yield return Case("brackets.vbe", () => $"{Entity}begin y <= {brackets}");
        yield return Case("brackets.edf", () => brackets);
        yield return Case("brackets.sp", () => $"M1 a b c d nmos l=1 w={brackets}");
        yield return Case("macros.sil", () => Levels(100_000, at => $".macro m{at} a\n"));
    }

    private static string Sample(string name) => Path.GetExtension(name) == ".edf" ? EdifTests.Sample + "\n"
        : Path.GetExtension(name) == ".sil" ? DelayTests.Silos + "\n"
        : File.ReadAllText(Path.Combine(Workspace.Root, "tests", "Fl.Circuits.Tests", "Fixtures", name));
}
