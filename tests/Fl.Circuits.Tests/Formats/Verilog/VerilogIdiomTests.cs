using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

[TestFixture(Route.Slang)]
[TestFixture(Route.Classic)]
public class VerilogIdiomTests(Route route) : RouteFixture(route)
{
    [TestCase("integer i; reg r; always @* for (i = 0; i < 2; i = i + 1) y = d; always @(posedge c) for (i = 0; i < 3; i = i + 1) r <= d;")]
    [TestCase("always @* y = d; always @(posedge c) if (d) begin $display(\"%d\", d); $error(\"no\"); $finish; end initial $dumpvars;")]
    [TestCase("always @* y = d; property p; @(posedge c) d |=> !d; endproperty : p\nnamed: assert property (p) else $error; cover property (p);")]
    [TestCase("localparam ON = 1; always @* case (d) ON: assert (c) else $error; default: assume (c); endcase always @* if (d) assert (c); else y = 0;", "y=00")]
    [TestCase("default clocking @(posedge c); endclocking default disable iff (d); always @* begin : b y = d; check: assert final (y); end")]
    [TestCase("parameter NAME = \"copy.mem\"; reg m [0:1]; initial $readmemb(NAME, m); always @* y = m[d];")]
    public void AnOrdinaryIdiomLoads(string body, string expected = "y=01")
    {
        using var netlists = new Netlists().With("t.sv", $"module t(input c, d, output reg y);\n{body}\nendmodule").With("images/copy.mem", "0 1");
        Assert.That(Waves(netlists.Load("t.sv", "-I images"), "d=01", "y"), Is.EqualTo(expected));
    }

    [Test]
    public void ASharedCounterThatIsReadHasTwoDrivers() => Assert.That(
        Netlists.Refusal(() => Netlists.Read("t.v", "module t(input c, d, output y); reg i; always @* i = d; always @(posedge c) i = 0; assign y = i; endmodule")).Message,
        Does.Contain("two drivers"));

    [TestCase("t.f", "")]
    [TestCase("rtl/top.v", "-f t.f")]
    public void AFileListGivesFilesFoldersDefinesAndLibraries(string file, string options)
    {
        using var netlists = new Netlists().With("t.f", "// all\r\n+incdir+none+inc +define+A=1+B\r\n-F rtl/inner.f # more\r\n")
            .With("rtl/inner.f", "\"top.v\" -y ../lib").With("inc/h.vh", "`define C (`A & `B)")
            .With("rtl/top.v", "`include \"h.vh\"\nmodule top(output y); first u(`C, y); endmodule")
            .With("lib/first.v", "module first(input a, output y); second #(1) u(a, y); endmodule")
            .With("lib/second.sv", "module second #(parameter N = 0) (input a, output y); assign y = a & N; endmodule");
        Assert.That(Waves(netlists.Load(file, options), "", "y u/u/a", 1), Is.EqualTo("y=1 u/u/a=1"));
    }

    [TestCase("¦absent.v", "cannot find")]
    [TestCase("\n¦+notimingchecks", "cannot hold")]
    [TestCase("¦-f t.f", "names itself")]
    [TestCase("¦$FLC_NOT_SET/t.v", "is not set")]
    public void AFaultInAFileListHasItsPlace(string text, string message) => Netlists.Refuses("t.f", text, message);

    [Test]
    public void AFolderOrAnIncludedFileThatAppearsLaterIsSeenThroughTheCache()
    {
        using var netlists = new Netlists().With("t.v", "`include \"h.vh\"\nmodule t(output [1:0] y); assign y = `V; endmodule").With("last/h.vh", "`define V 0");
        var probed = new List<string>();
        var context = netlists.Context with { CacheFolder = netlists.Folder["cache"], Probed = probed.Add };
        string Load() => Waves(CircuitLoader.Load("t.v", LoadOptions.Parse("-I first -I last"), context), "", "y[1] y[0]", 1);
        Assert.That(Load(), Is.EqualTo("y[1]=0 y[0]=0"));
        Assert.That(probed, Does.Contain(netlists.Folder["first"]).And.Contain(netlists.Folder["h.vh"]));
        netlists.With("first/h.vh", "`define V 1");
        Assert.That(Load(), Is.EqualTo("y[1]=0 y[0]=1"));
        netlists.With("h.vh", "`define V 2");
        Assert.That(Load(), Is.EqualTo("y[1]=1 y[0]=0"));
    }

    [Test]
    [Long]
    public void AMemoryPastTheLimitIsRefused()
    {
        using var netlists = new Netlists().With("t.v", "module t(input c, input [19:0] a); reg [31:0] m [0:1048575]; always @(posedge c) m[a] <= a; endmodule");
        var refusal = Netlists.Refusal(() => CircuitLoader.Load("t.v", LoadOptions.None, netlists.Context with { MemoryLimit = 500 << 20 }));
        Assert.That(refusal.Message, Does.Contain("limit of 500 MB"));
    }
}
