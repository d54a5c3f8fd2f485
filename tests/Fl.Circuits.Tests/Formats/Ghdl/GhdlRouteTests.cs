using System.Runtime.Versioning;
using Fl.Diagnostics;
using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

public class GhdlRouteTests
{
    private const string Context = RandomVhdl.Context;

    private const string Head = Context
        + "entity e is port (clk, rst, en, d : in std_logic; v : in unsigned(0 to 1); y, z : out std_logic); end;\narchitecture x of e is ";

    private const string Bounds = "subtype t is std_logic_vector(3 downto 2); signal w : t; "
        + "function first (a : std_logic_vector) return std_logic is begin return a(a'low); end; "
        + "function last (a : std_logic_vector) return std_logic is begin return a(2); end; ";

    private const string Named = Context + """
        package p is
          type mode is (a, b, c);
          constant most : natural := 5;
          type pair is record m : mode; n : integer range -1 to most; w : unsigned(2 to 3); end record;
          type pairs is array (natural range <>) of pair;
        end;

        """ + Context + """
        use work.p.all;
        entity part is generic (n : natural); port (i : in pair; o : out std_logic_vector(n to n + 1)); end;
        architecture x of part is begin o <= std_logic_vector(i.w); end;

        """ + Context + """
        use work.p.all;
        entity Top is generic (low : integer := 0); port (Clk : in std_logic; I : in pair; O : out std_logic_vector(low + 1 downto low)); end;
        architecture x of top is
          signal r : pairs(2 downto 1);
          type grid is array (0 to 1, -1 downto -2) of bit;
          signal t : grid := ("10", "00");
          type flags is array (mode) of bit;
          signal f : flags := (c => '1', others => '0');
        begin
          r <= (i, (c, -1, "01"));
          g : for k in 7 downto 6 generate
            signal s : std_logic_vector(1 to 2);
          begin
            u : entity work.part generic map (k) port map (r(k - 5), s);
            h : if k = 7 generate o <= s; end generate;
          end generate;
          count : process (clk) variable n : natural range 0 to 3 := 2; begin if rising_edge(clk) then n := (n + 1) mod 4; end if; end process;
        end;
        """;

    [SetUp]
    public void NeedsGhdl() => Workspace.Program("ghdl");

    [TestCase("begin process (all) begin if en then y <= d; end if; end process;", "en=0100110 d=0100010", "y=X111011")]
    [TestCase("begin process (all) variable h : std_logic; begin if en then h := d; end if; y <= h; end process;", "en=01001 d=01000", "y=X1110")]
    [TestCase("begin process (all) begin case v is when \"01\" => y <= d; when others => null; end case; end process;", "v[0]=001 v[1]=011 d=010", "y=X11")]
    [TestCase("begin y <= '0' when rst else d when rising_edge(clk);", "clk=0101010 rst=0000100 d=1111111", "y=X111000")]
    [TestCase("begin y <= '0' when rst else '1' when en else d when rising_edge(clk);", "clk=000001 rst=101000 en=011100 d=000000", "y=010110")]
    [TestCase("begin process (clk, rst) begin if rst then z <= '0'; elsif rising_edge(clk) then y <= d; end if; end process;", "clk=0101 rst=0011 d=1100", "y=X111")]
    [TestCase("begin y <= d when rising_edge(clk) and clk = '1';", "clk=01 d=10", "y=X1")]
    [TestCase("begin y <= d when rising_edge(clk) else rst when rising_edge(en);", "clk=010001 en=000101 d=111111 rst=000000", "y=X1100X")]
    [TestCase("begin process (clk) variable h : std_logic; begin if rising_edge(clk) then h := d; end if; y <= not h; end process;", "clk=010 d=100", "y=X00")]
    [TestCase("begin process (clk) variable h : std_logic; begin h := '0'; if rising_edge(clk) then h := d; y <= h; end if; end process;", "clk=01 d=10", "y=X1")]
    [TestCase("begin y <= d when en else 'Z'; y <= clk when rst else 'Z';", "en=01011 rst=00111 d=11111 clk=00001", "y=X10X1")]
    [TestCase("signal m : std_logic_vector(0 to 2) := \"101\"; begin y <= m(to_integer(v));", "v[0]=0011 v[1]=0101", "y=101X")]
    [TestCase("begin y <= '-' when en else 'U' when d else '1';", "en=100 d=010", "y=XX1")]
    public void StorageAndUnknownsAreAsTheSourceSays(string body, string stimulus, string expected) =>
        Assert.That(Waves(Netlists.Read("e.vhd", $"{Head}{body} end;", "-ghdl"), stimulus, "y"), Is.EqualTo(expected));

    [Test]
    public void ASignalOfTwoClocksTakesEachPartOnItsOwn()
    {
        const string Body = "signal s : bit_vector(0 to 1); begin s(0) <= '0' when rst else '1' when rising_edge(clk); s(1) <= '1' when rising_edge(en); end;";
        Assert.That(Waves(Netlists.Read("e.vhd", Head + Body), "clk=001 en=001 rst=100", "s[0] s[1]"), Is.EqualTo("s[0]=001 s[1]=XX1"));
    }

    [TestCase("process (all) begin s <= x\"c5\"; if en then s(3 downto 2) <= v; end if; end process;")]
    [TestCase("process (all) begin if en then s(3 downto 2) <= v; else l : s(7 downto 0) <= x\"c5\"; end if; end process;")]
    [TestCase("process (all) variable h : unsigned(7 downto 0); begin h := x\"c5\"; if en then h(3 downto 2) := v; end if; s <= h; end process;")]
    [TestCase("process (all) variable h : unsigned(7 downto 0); alias p is h(3 downto 2); begin h := x\"c5\"; if en then p := v; end if; s <= h; end process;")]
    [TestCase("process (all) variable h : unsigned(7 downto 0); procedure p (k : inout unsigned) is begin if en then k(3 downto 2) := v; end if; end; "
        + "begin h := x\"c5\"; p(h); s <= h; end process;")]
    [TestCase("process (all) impure function f (e : std_logic) return unsigned is variable g, h : unsigned(7 downto 0) := x\"c5\"; "
        + "begin if e then h(3 downto 2) := v; end if; return h; end; begin s <= f(en); end process;")]
    public void ABranchThatChangesAPartLeavesTheRestOfAConstant(string body) => Assert.That(
        Waves(Netlists.Read("e.vhd", $"{Head}signal s : unsigned(7 downto 0); begin {body} end;"), "en=01 v[0]=11 v[1]=00", "s[3] s[2]"), Is.EqualTo("s[3]=01 s[2]=10"));

    [Test]
    public void AWideConstantThatGhdlMayLoseIsRefusedOrDrawsAWarning()
    {
        const string Start = Head + "signal s : unsigned(63 downto 0); begin s <= ";
        Netlists.Refuses("e.vhd", Start + "x¦\"00000001_00000000\"; end;", "take this constant for 0");
        using var netlists = new Netlists().With("e.vhd", Start + "(63 => '1', others => '0'); end;");
        netlists.Load("e.vhd");
        Assert.That(netlists.Warnings.Single().Message, Does.Contain("only the top 32 bits"));
    }

    [TestCase("n : integer; begin n <= to_integer(v)", "n", "s[1]=0110 s[0]=1011")]
    [TestCase("n : unsigned(2 downto 0); begin n <= '1' & v", "to_integer(resize(n, 2)) - 1", "s[1]=1011 s[0]=0101")]
    [TestCase("n : integer range 0 to 3; begin n <= to_integer(v)", "n", null)]
    public void ASliceThatMovesIsRightOrRefused(string declaration, string index, string? expected)
    {
        var text = $"{Head}signal k : unsigned(7 downto 0) := x\"1a\"; signal s : unsigned(1 downto 0); signal {declaration}; "
            + $"s <= k({index} + 2 downto {index} + 1); end;";
        if (expected is null)
        {
            Assert.That(Netlists.Refusal(() => Netlists.Read("e.vhd", text)).Message, Does.Contain("may misplace a slice"));
            return;
        }
        Assert.That(Waves(Netlists.Read("e.vhd", text), "v[0]=0011 v[1]=0101", "s[1] s[0]"), Is.EqualTo(expected));
    }

    [TestCase("function f (a : unsigned) return std_logic is variable h : unsigned(1 downto 0) := a; begin return h(0); end; begin y <= f(v);")]
    [TestCase("function f (a : unsigned(1 downto 0)) return std_logic is begin return a(0); end; begin y <= f(v);")]
    [TestCase("subtype t is unsigned(1 downto 0); function f (a : unsigned) return t is begin return a; end; begin y <= f(v)(0);")]
    [TestCase("procedure p (a : unsigned(1 downto 0); signal o : out std_logic) is begin o <= a(0); end; begin p(v, y);")]
    [TestCase("begin process (all) variable h : unsigned(0 to 1); procedure p (a : inout unsigned(1 downto 0)) is begin y <= a(0); end; begin h := v; p(h); end process;")]
    [TestCase("signal s : unsigned(1 downto 0) := '0' & '0'; begin s <= v; y <= s(0);")]
    [TestCase("subtype t is unsigned(1 downto 0); begin process (all) constant k : unsigned := t'(\"01\"); begin y <= k(0) and v(1); end process;")]
    [TestCase("begin process (all) variable h : unsigned(1 downto 0) := '0' & '0'; begin h := v; y <= h(0); end process;")]
    [TestCase("type r is record f : unsigned(1 downto 0); g : bit; end record; begin process (all) variable h : r; begin h := (v, '0'); y <= h.f(0); end process;")]
    public void AnObjectHasTheBoundsThatItIsDeclaredWith(string body) =>
        Assert.That(Waves(Netlists.Read("e.vhd", $"{Head}{body} end;"), "v[0]=0011 v[1]=0101", "y"), Is.EqualTo("y=0101"));

    // IEEE 1164 numbers these results from 1 up, so element 1 is the left one.
    [TestCase("not (not w)")]
    [TestCase("w and w")]
    [TestCase("w xor \"00\"")]
    [TestCase("'0' or w")]
    [TestCase("w and '1'")]
    [TestCase("w sll 0")]
    [TestCase("w rol 2")]
    [TestCase("to_x01(w)")]
    public void TheResultOfALogicalOperatorIsNumberedFromOne(string value)
    {
        using var netlists = new Netlists().With("e.vhd", $"{Head}{Bounds}begin w <= std_logic_vector(v); y <= last({value}); z <= first({value}); end;");
        Assert.That(Waves(netlists.Load("e.vhd"), "v[0]=0011 v[1]=0101", "y z"), Is.EqualTo("y=0101 z=0011"));
        Assert.That(netlists.Warnings, Is.Empty);
    }

    // Synopsys's packages, and the language's own operators, give the result the bounds of the vector. So element 2 is the right one.
    [TestCase("std_logic_unsigned", "last(w + 4)")]
    [TestCase("std_logic_unsigned", "last(0 - (0 - w))")]
    [TestCase("std_logic_unsigned", "last(+w - '0')")]
    [TestCase("std_logic_signed", "last(0 - (-w))")]
    [TestCase("std_logic_signed", "last(abs w)")]
    [TestCase("std_logic_signed", "to_stdulogic(lowest(b xor \"00\"))")]
    public void ASumKeepsTheBoundsOfItsVector(string package, string value)
    {
        const string Bits = "signal b : bit_vector(2 to 3); function lowest (a : bit_vector) return bit is begin return a(a'high); end; ";
        var body = $"begin w <= std_logic_vector(v); b <= to_bitvector(w); y <= {value}; end;";
        var circuit = Netlists.Read("e.vhd", $"library ieee; use ieee.{package}.all; {Head}{Bounds}{Bits}{body}");
        Assert.That(Waves(circuit, "v[0]=0011 v[1]=0101", "y"), Is.EqualTo("y=0101"));
    }

    [TestCase("constant k : std_logic_vector := not w;", "", "wrong bounds")]
    [TestCase("constant k : std_logic := low(a => std_logic_vector(w and w));", "", "wrong bounds")]
    [TestCase("constant k : signed(1 downto 0) := resize(signed(w), 2);", "", "drops the sign")]
    [TestCase("", "generic (g : std_logic_vector := to_x01(w));", "wrong bounds")]
    [TestCase("", "function f (a : signed) return signed is begin return 1 - a; end;", "some operators")]
    [TestCase("constant k : word := not w; constant m : unsigned := resize(unsigned(w), 2); constant n : boolean := not (w = k) and true;", "", null)]
    [TestCase("", "generic (g : boolean := true; h : natural := size(not yes and w'length > 2); i : natural := size(yes or yes));", null)]
    public void AFaultInTheDeclarationOfAPackageOrAnEntityDrawsADoubt(string inPackage, string inEntity, string? message)
    {
        using var netlists = new Netlists().With("e.vhd", $"""
            {Context}package base is subtype word is std_logic_vector(3 downto 0); constant w : word := "1001"; constant yes : boolean := true;
              function low (a : std_logic_vector) return std_logic; function size (big : boolean) return natural; end;
            package body base is function low (a : std_logic_vector) return std_logic is begin return a(a'low); end;
              function size (big : boolean) return natural is begin return boolean'pos(big); end; end;
            {Context}use work.base.all; package p is {inPackage} end;
            {Context}use work.base.all; use work.p.all; entity e is {inEntity} end;
            architecture x of e is constant own : std_logic_vector := not w; begin end;
            """);
        netlists.Load("e.vhd", "-ghdl");
        var doubts = netlists.Warnings.Select(warning => Loader.IsDoubt(warning) && warning.Message.Contains(message!));
        Assert.That(doubts, Is.EqualTo(message is null ? Array.Empty<bool>() : [true]), string.Join('\n', netlists.Warnings));
    }

    [TestCase("", "", true)]
    [TestCase("g : if false generate", "end generate;", false)]
    public void AHierarchyThatDoublesIsRefusedFromItsText(string before, string after, bool isRefused)
    {
        Workspace.Program("ghdl");
        var levels = Enumerable.Range(1, 40).Select(level => $"entity e{level} is end; architecture x of e{level} is begin "
            + $"{before} u : entity work.e{level - 1}; {after} v : entity work.e{level - 1}; end;\n");
        void Load() => Netlists.Read("e40.vhd", $"entity e0 is end; architecture x of e0 is begin end;\n{string.Concat(levels)}", "-ghdl");
        Assert.That(Load, isRefused ? Throws.TypeOf<DiagnosticException>().With.Message.Contains("50,000,000 instances") : Throws.Nothing);
    }

    [TestCase("begin y <= first(t(v));", "bounds of its operand")]
    [TestCase("subtype u is t; begin y <= first(a => std_logic_vector((u(v))));", "bounds of its operand")]
    [TestCase("begin y <= first(t'(w & \"\"));", "bounds of its operand")]
    [TestCase("function f (a : unsigned) return std_logic_vector is begin return t(a); end; begin y <= first(f(v));", "bounds of its operand")]
    [TestCase("begin w <= t(v); y <= first(t(v) and w); z <= first(t'(\"01\")) when t(v) = w else first(t'(d, en));", null)]
    [TestCase("begin (y, w) <= std_logic_vector'(\"110\");", "splits a constant")]
    [TestCase("begin process (all) variable h : unsigned(0 to 2); begin h := \"110\"; (y, w) <= std_logic_vector(h); end process;", "splits a constant")]
    [TestCase("begin (y, w) <= std_logic_vector(('0' & v) + 1);", null)]
    [TestCase("begin (y, w(3)) <= std_logic_vector'(\"10\"); w(2) <= d;", null)]
    [TestCase("function to_x01 (s : std_ulogic_vector) return std_ulogic_vector is begin return s; end; begin y <= first(to_x01(w));", "keeps them from being replaced")]
    public void AFaultThatIsNotAvoidedDrawsADoubtWhereItMayMatter(string body, string? message)
    {
        using var netlists = new Netlists().With("e.vhd", $"{Head}{Bounds}\n{body} end;");
        netlists.Load("e.vhd");
        var line = (Head + Bounds).Count('\n') + 2;
        var doubts = netlists.Warnings.Select(warning => Loader.IsDoubt(warning) && warning.Message.Contains(message!) && $"{warning.Location}".Contains($":{line}:"));
        Assert.That(doubts, Is.EqualTo(message is null ? Array.Empty<bool>() : [true]), string.Join('\n', netlists.Warnings));
    }

    [Test]
    public void InstancesShareABus()
    {
        const string Buffer = Context + "entity b is port (e, i : in std_logic; o : out std_logic); end; architecture x of b is begin o <= i when e else 'Z'; end;";
        var circuit = Netlists.Read("e.vhd", $"{Buffer}{Head}begin p : entity work.b port map (en, d, y); q : entity work.b port map (rst, clk, y); end;");
        Assert.That(Waves(circuit, "en=01011 rst=00111 d=11111 clk=00001", "y"), Is.EqualTo("y=X10X1"));
    }

    [Test]
    public void ATwoWayPortIsReadAsTheAntecedentDrivesIt()
    {
        var circuit = Netlists.Read("e.vhd", Context
            + "entity e is port (en : in std_logic; p : inout std_logic; y : out std_logic); end; architecture x of e is begin p <= '1' when en else 'Z'; y <= not p; end;");
        Assert.That(Waves(circuit, "en=010 p=XX0", "y"), Is.EqualTo("y=X01"));
    }

    [Test]
    public void BitsHaveTheNamesOfTheSource()
    {
        using var netlists = new Netlists().With("t.vhd", Named);
        var circuit = netlists.Load("t.vhd", "-P low=-1");
        const string Expected = "o[0]=1 o[-1]=0 g[7].s[1]=1 g[7].u/o[8]=0 g[6].u/o[6]=0 g[6].u/o[7]=1 r[2].w[2]=1 r[1].m[1]=1 r[1].m[0]=0 r[1].n[3]=1 "
            + "t[0][-1]=1 t[0][-2]=0 f[2]=1 f[0]=0";
        Assert.That(Waves(circuit, "i.w[2]=1 i.w[3]=0", string.Join(' ', Expected.Split(' ').Select(wave => wave.Split('=')[0]))), Is.EqualTo(Expected));
        Assert.That(circuit.Parts.Inputs, Is.EqualTo("clk i.w[2] i.w[3] i.n[3] i.n[2] i.n[1] i.n[0] i.m[1] i.m[0]".Split(' ')));
        Assert.That(InitialValuesOf(circuit), Is.EquivalentTo("count.n[1]=True count.n[0]=False".Split(' ')));
        Assert.That(netlists.Warnings, Is.Empty);
    }

    [Test]
    public void OnlyWhatIsStoredHasAnInitialValue()
    {
        const string Body = "signal q, held, copy, chosen : std_logic := '1'; signal bare : std_logic; begin q <= d when rising_edge(clk); held <= d when en; "
            + "bare <= d when rising_edge(clk); copy <= bare; chosen <= d when en else rst; end;";
        Assert.That(InitialValuesOf(Netlists.Read("e.vhd", Head + Body)), Is.EquivalentTo("q=True held=True".Split(' ')));
    }

    [TestCase("type colour is (r, g); type t is array (r to g) of bit; signal s : t := \"10\";")]
    [TestCase("type t is array (0 to 1) of bit; signal s : t := \"10\"; begin b : block type t is record a, b : bit; end record; begin end block; --")]
    public void BitsOfAnUnknownLayoutCannotBeTakenForIndexes(string declarations)
    {
        using var netlists = new Netlists().With("e.vhd", $"{Head}{declarations} begin\ny <= v(1); end;");
        Assert.That(Waves(netlists.Load("e.vhd"), "v[1]=1", "s'bits[1] s'bits[0] y"), Is.EqualTo("s'bits[1]=1 s'bits[0]=0 y=1"));
        Assert.That(netlists.Warnings.Single().Message, Does.Contain("layout of \"s\""));
    }

    [TestCase("begin y <= d when rising_edge(clk) else en;")]
    [TestCase("signal s : std_logic; begin s <= en; y <= d when rising_edge(clk) else s;")]
    [TestCase("begin y <= d when rising_edge(clk) or en = '1';")]
    [TestCase("begin y <= d when not rising_edge(clk);")]
    [TestCase("signal s : boolean; begin s <= rising_edge(clk);")]
    public void AnEdgeThatMakesNoFlipFlopIsRefused(string body)
    {
        var refusal = Netlists.Refusal(() => Netlists.Read("e.vhd", $"{Head}{body} end;"));
        Assert.That(refusal.Message, Does.Contain("uses a clock edge"));
    }

    [TestCase("begin process (all) begin\n\ty <= ¦nobody; end process; end;", "no declaration for \"nobody\"")]
    [TestCase("begin y <= ¦\u20181'; end;", "curly")]
    [TestCase("begin y <= v(0) and d when rising_edge(clk);\n¦assert 1 = 2 report \"bad\"; end;", "bad")]
    public void GhdlsErrorsKeepTheirPlace(string marked, string message) => Netlists.Refuses("e.vhd", Head + marked, message);

    [TestCase("-P width=1", "no generic")]
    [TestCase("-P width", "NAME=VALUE")]
    [TestCase("-top --help", "plain VHDL identifier")]
    [TestCase("-top other", "other")]
    [TestCase("-file absent.vhd", "cannot find")]
    public void BadOptionsAreRefused(string options, string message) =>
        Assert.That(Netlists.Refusal(() => Netlists.Read("e.vhd", $"{Head}begin y <= v(0); end;", options)).Message, Does.Contain(message));

    [Test]
    public void TwoArchitecturesOfOneEntityAreNotMixedUp()
    {
        const string Part = Context + "entity p is port (o : out std_logic); end; architecture a of p is begin o <= '0'; end; architecture b of p is begin o <= '1'; end;";
        var refusal = Netlists.Refusal(() => Netlists.Read("e.vhd", $"{Part}{Head}begin u : entity work.p(a) port map (y); w : entity work.p(b) port map (z); end;"));
        Assert.That(refusal.Message, Does.Contain("names alike"));
    }

    [Test]
    public void FilesLibrariesAndCellsAreFound()
    {
        using var netlists = new Netlists().With("k.vhd", "package k is constant default : bit := '1'; end;")
            .With("l.lib", "library (l) { cell (NOTS) { pin (A) { direction : input; } pin (Y) { direction : output; function : \"!A\"; } } }")
            .With("e.vhd", "library mine; use mine.k.all; entity e is port (y : out bit); end; architecture x of e is "
                + "component nots port (a : in bit; y : out bit); end component; begin u : nots port map (default, y); end;");
        Assert.That(Waves(netlists.Load("e.vhd", "-file k.vhd -library mine -I l.lib"), "", "y u/A", 1), Is.EqualTo("y=0 u/A=1"));
    }

    [Test]
    public void AlliancesSubsetKeepsItsTimingUnlessGhdlIsAskedFor([Values("", "-ghdl")] string options)
    {
        var circuit = Netlists.Read("e.vhd", "entity e is port (a : in bit; y : out bit); end e; architecture x of e is begin y <= not a; end x;", options);
        Assert.That(Waves(circuit, "a=01", "y"), Is.EqualTo(options == "" ? "y=X1" : "y=10"));
    }

    [TestCase("assert d = en;")]
    [TestCase("default clock is rising_edge(clk); cover {d; en};")]
    [TestCase("-- psl something\n")]
    [TestCase("\n-- pragma translate_off\nassert d = en;\n-- pragma translate_on\n")]
    public void AnAssertionLeavesANodeThatRefusesItsProof(string check) => Assert.That(
        Property.Of(Netlists.Read("e.vhd", $"{Head}begin {check} y <= v(0); end;")).Select(property => property.Kind), Is.EqualTo([PropertyKind.Unsupported]));

    [TestCase("process (en) begin y <= en and d; end process;", "\"d\" is not in the sensitivity list")]
    [TestCase("process (all) use ieee.fixed_pkg.all; begin y <= d; end process;", "cannot be replaced")]
    [TestCase("y <= d after 1 ns;", "drops this delay")]
    public void WhereSynthesisDiffersFromSimulationThereIsAWarning(string body, string message)
    {
        using var netlists = new Netlists().With("e.vhd", $"{Head}begin {body} process (en, d) begin z <= en or d; end process; end;");
        netlists.Load("e.vhd", model: DelayModel.Maximum);
        Assert.That(netlists.Warnings.Single().Message, Does.Contain(message));
    }

    [TestCase(null, "sudo apt-get install ghdl")]
    [TestCase("kill -9 $$", "status 137")]
    [TestCase("exit 0", "no whole netlist")]
    [TestCase("ghdl \"$@\" | head -n -1", "no whole netlist")]
    [TestCase("echo hello", "the line \"hello\"")]
    [TestCase("ghdl \"$@\" | head -n 12", "netlist")]
    [TestCase("ghdl \"$@\" | sed s/.not/\\$nought/", "$nought cell")]
    [TestCase("echo 'GHDL Bug occurred' >&2; exit 2", "crashed")]
    [TestCase("echo 'raised STORAGE_ERROR' >&2; exit 2", "out of memory")]
    [UnsupportedOSPlatform("windows")]
    public void ABrokenGhdlGivesAnError(string? script, string message)
    {
        using var netlists = new Netlists().With("e.vhd", $"{Head}begin y <= not v(0); end;");
        var refusal = Netlists.Refusal(() => CircuitLoader.Load("e.vhd", LoadOptions.None, netlists.Context with { Ghdl = Script(netlists, script) }));
        Assert.That($"{refusal.Message} {refusal.Hint}", Does.Contain(message));
    }

    [Test]
    [UnsupportedOSPlatform("windows")]
    public void AGhdlThatNeverEndsIsStopped()
    {
        using var netlists = new Netlists().With("e.vhd", $"{Head}begin y <= not v(0); end;");
        using var timeout = new CancellationTokenSource(100);
        var context = netlists.Context with { Ghdl = Script(netlists, "exec sleep 1000"), Cancellation = timeout.Token };
        Assert.Throws<OperationCanceledException>(() => CircuitLoader.Load("e.vhd", LoadOptions.None, context));
    }

    [Test]
    public void DamagedNetlistsGiveOnlyDiagnostics()
    {
        var texts = new List<Vhdl.VhdlText> { new(NetlistFile.Of("t.vhd", System.Text.Encoding.UTF8.GetBytes(new RandomVhdl(new Random(1), "e").Write()))) };
        var (context, loaded, runs) = (new LoadContext { MemoryLimit = 200 << 20 }, 0, Mutator.Runs(200));
        var job = new Vhdl.GhdlJob(new Vhdl.GhdlProgram(Workspace.Program("ghdl"), context, "t.vhd"), texts, new Vhdl.VhdlOutline(texts), [], "e");
        var lines = job.Run().Split('\n');
        for (var seed = 0; seed < runs; seed++)
        {
            var (random, damaged) = (new Random(seed), lines.ToArray());
            var (at, digit) = (random.Next(lines.Length), $"{random.Next(10)}");
            damaged[at] = seed % 2 == 0 ? Mutator.Mutate(lines[at], seed) : lines[random.Next(lines.Length)].Replace(digit, $"{random.Next(10)}");
            try
            {
                var netlist = new WordNetlist("e", "t.vhd", new WordBudget("t.vhd", context));
                var raw = new Vhdl.RawNetlist(string.Join('\n', damaged), "t.vhd", default);
                Vhdl.GhdlInstance.AddTop(raw, netlist, new Vhdl.GhdlNames(netlist, job.Probes, new Loader(LoadOptions.None, context)));
                WordExpander.Expand(netlist);
                loaded++;
            }
            catch (Exception fault)
            {
                Assert.That(fault, Is.InstanceOf<DiagnosticException>(), damaged[at]);
            }
        }
        Assert.That(loaded, Is.InRange(1, runs - 1));
    }

    private static IEnumerable<string> InitialValuesOf(Circuit circuit) => circuit.Parts.InitialValues.Select(initial => $"{circuit.NameOf(initial.Node)}={initial.Value}");

    [UnsupportedOSPlatform("windows")]
    private static string Script(Netlists netlists, string? script)
    {
        if (script is not null)
        {
            File.SetUnixFileMode(netlists.With("fake", $"#!/bin/sh\n{script}\n").Folder["fake"], UnixFileMode.UserRead | UnixFileMode.UserExecute);
        }
        return netlists.Folder["fake"];
    }
}
