using System.Text.RegularExpressions;
using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

public partial class VhdlTests
{
    private const string Head = "ENTITY e IS PORT (a, b, c : IN BIT; v : in bit_vector(0 to 1); y : OUT BIT; w : out bit_vector(2 downto 0)); END e;\nARCHITECTURE x OF e IS\n";

    [TestCase("y <= (a and b) or not c;", "y", "y=X1011")]
    [TestCase("y <= a when b = '1' else '0' when c /= '0' else '1';", "y", "y=X1011")]
    [TestCase("with a & b select y <= '1' when \"00\" | B\"11\", '0' when others;", "y", "y=X1001")]
    [TestCase("w <= v & k;", "w[2] w[1] w[0]", "w[2]=X0011 w[1]=X0101 w[0]=X1111")]
    [TestCase("w(2 downto 1) <= v(0 to 1); w(0) <= 'd';", "w[2] w[0]", "w[2]=X0011 w[0]=XXXXX")]
    [TestCase("w <= O\"5\";", "w[2] w[1] w[0]", "w[2]=X1111 w[1]=X0000 w[0]=X1111")]
    [TestCase("-- a page ends\fy <= a;", "y", "y=X0011")]
    [TestCase("y <= not a'stable;", "y", "y=XX010")]
    [TestCase("l : block (a = '1') begin m <= guarded b; end block;", "m", "m=XXX01")]
    [TestCase("l : block (b = '1') begin r <= guarded a; end block l;", "r", "r=XX001")]
    [TestCase("l : block (a) begin m <= guarded '1'; end block; n : block (b) begin m <= guarded '0'; end block;", "m", "m=XX01X")]
    public void EachStatementTakesOneStep(string body, string watched, string expected) => Assert.That(
        Waves(Netlists.Read("e.vbe", $"{Head}signal m : mux_bit bus; signal r : reg_bit register; constant k : bit := '1';\nBEGIN {body} END x;"), "a=0011 b=0101 c=0100 v[0]=0011 v[1]=0101", watched, 5),
        Is.EqualTo(expected));

    [Test]
    public void AfterCountsPicosecondsUnderADelayModel()
    {
        var text = $"{Head}begin y <= a after 3 ps; end x;";
        Assert.That(Waves(Netlists.Read("e.vbe", text), "a=0001111", "y"), Is.EqualTo("y=X000111"));
        Assert.That(Waves(Netlists.Read("e.vbe", text, model: DelayModel.Maximum), "a=0001111", "y"), Is.EqualTo("y=XXX0001"));
    }

    [TestCase("begin p : ¦process begin end process; end x;", "\"process\" is outside")]
    [TestCase("begin g : for i in 0 to 1 ¦generate end generate; end x;", "\"generate\" is outside")]
    [TestCase("signal n : ¦integer; begin end x;", "the type \"integer\"")]
    [TestCase("begin w <= v ¦+ v; end x;", "the operator +")]
    [TestCase("begin w <= ¦v; end x;", "2 bits wide where 3")]
    [TestCase("begin y <= a; ¦y <= b; end x;", "two drivers")]
    [TestCase("begin y <= v(¦2); end x;", "only the bits")]
    [TestCase("begin y <= a and b ¦or c; end x;", "needs brackets")]
    [TestCase("begin with ¦v select y <= a when \"00\"; end x;", "no choice covers")]
    [TestCase("begin y <= ¦nobody; end x;", "not a declared")]
    [TestCase("begin y <= ¦\\a\\; end x;", "an extended identifier")]
    [TestCase("begin y <= a¦", "ends too soon")]
    [TestCase("component g port (i : in bit); end component; begin u : ¦g port map (a); end x;", "not defined")]
    public void BadInputIsRefusedAtItsPlace(string marked, string message) => Netlists.Refuses("e.vbe", Head + marked, message);

    [Test]
    public void ABlocksGuardHidesASignalOfThatName() => Assert.That(
        Waves(Netlists.Read("e.vbe", $"{Head}signal guard : bit; begin guard <= '0'; l : block (a = '1') begin y <= '1' when guard else '0'; end block; end x;"), "a=010", "y"), Is.EqualTo("y=X01"));

    [Test]
    public void AnInputThatIsLeftOutOrOpenTakesItsDefault([Values("o => y", "open, y")] string map)
    {
        using var netlists = new Netlists().With("g.vbe", "entity g is port (i : in bit := '0'; o : out bit); end g; architecture b of g is begin o <= i; end b;")
            .With("e.vst", $"{Head}component g port (i : in bit := '1'; o : out bit); end component; begin u : g port map ({map}); end x;");
        Assert.That(Waves(netlists.Load("e.vst"), "", "y", 2), Is.EqualTo("y=X1"));
    }

    [Test]
    public void AComponentMustMatchItsEntity()
    {
        using var netlists = new Netlists().With("g.vbe", "entity g is port (i : in bit_vector(1 downto 0); o : out bit); end g; architecture b of g is begin o <= i(1) and not i(0); end b;");
        string Top(string range, string map) => $"{Head}component g port (i : in bit_vector({range}); o : out bit); end component; begin u : g port map ({map}); end x;";
        Assert.That(Waves(netlists.With("e.vst", Top("1 downto 0", "o => y, i => a & b")).Load("e.vst"), "a=0011 b=0101", "y u/o", 5), Is.EqualTo("y=X0010 u/o=X0010"));
        Assert.That(Netlists.Refusal(() => netlists.With("e.vst", Top("2 downto 0", "a & b & c, y")).Load("e.vst")).Message, Does.Contain("is 2 wide, not 3"));
    }

    [TestCase("amd2901-beh/amd.vbe")]
    [TestCase("amd2901-sclib/chip.vst")]
    public void TheAmd2901PassesAlliancesPatterns(string design)
    {
        const string Storage = "begin edge : block (l = '0' and not l'stable) begin dff_s <= guarded not next; end block; t <= not dff_s;";
        string Cell(string name, string inputs, string next) =>
            $"entity {name} is port ({inputs}, l : in bit; t : out bit; vdd, vss : in bit); end {name}; architecture b of {name} is signal dff_s : reg_bit register; {Storage.Replace("next", next)} end b;";
        using var missing = new Netlists().With("ms_y.vbe", Cell("ms_y", "i", "i")).With("ms2_y.vbe", Cell("ms2_y", "di, si, se", "((se and si) or (not se and di))"));
        var circuit = Netlists.Corpus($"vhdl/{design}", $"-I vhdl/sclib -I vhdl/padlib -I \"{missing.Folder.Path}\"");
        using var run = new Trajectory(circuit);
        Assert.That(Replay(run, File.ReadAllText(Workspace.Shared("corpus/vhdl/amd2901-beh/pattern.pat"))), Is.EqualTo(3606));
        Assert.That(run.Failure(), Is.Null);
    }

    // A row is applied and then left to settle. Until it has, the chip may still fight the tester for a two-way pin.
    private static int Replay(Trajectory run, string patterns)
    {
        var parts = Comment().Replace(patterns, "").Split("begin");
        var columns = Column().Matches(parts[0]).Select(column => (Digit: "B O X".IndexOf(column.Groups["radix"].Value, StringComparison.Ordinal) switch { 0 => 2, 2 => 8, _ => 16 }, Nodes: column.Groups["top"].Success
            ? [.. Enumerable.Range(0, int.Parse(column.Groups["top"].Value) + 1).Select(bit => $"{column.Groups["name"]}[{bit}]")]
            : new[] { column.Groups["name"].Value })).ToList();
        var (time, comparisons) = (0, 0);
        foreach (var row in parts[1].Split(';').Where(row => row.Contains(':')))
        {
            foreach (var ((radix, nodes), word) in columns.Zip(row.Split(':')[1].Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)).Where(pair => !pair.Second.Contains('*')))
            {
                var value = Convert.ToInt32(word.TrimStart('?'), radix);
                comparisons += word[0] == '?' ? 1 : 0;
                foreach (var (bit, node) in nodes.Index())
                {
                    if (word[0] == '?')
                    {
                        run.Expect(node, ((value >> bit) & 1) == 1, time + 99, time + 100);
                        continue;
                    }
                    run.Drive(node, ((value >> bit) & 1) == 1, time, time + 100).Cut(node, time, time + 30);
                }
            }
            time += 100;
        }
        return comparisons;
    }

    [GeneratedRegex(@"(--|#).*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"(in|out)\s+(?<name>\w+) (\((?<top>\d+) downto 0\) )?(?<radix>[BOX]);")]
    private static partial Regex Column();
}
