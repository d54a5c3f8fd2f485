using Fl.Bdd;
using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

public class EdifTests
{
    internal const string Sample = """
        (edif sample (edifVersion 2 0 0) (edifLevel 0)
         (external prims (cell LUT2 (view v (interface (port O (direction OUTPUT)) (port I0 (direction INPUT)) (port I1 (direction INPUT))))))
         (library work
          (cell (rename inner "in ner") (view v (interface (port (array (rename d "d[1:0]") 2) (direction INPUT)) (port y (direction OUTPUT)))
           (contents (instance lut (viewRef v (cellRef LUT2 (libraryRef prims))) (property INIT (string "4'h2")))
            (net n1 (joined (portRef (member d 0)) (portRef I1 (instanceRef lut))))
            (net n0 (joined (portRef (member d 1)) (portRef I0 (instanceRef lut))))
            (net y (joined (portRef y) (portRef O (instanceRef lut)))))))
          (cell top (view v (interface (port a (direction INPUT)) (port b (direction INPUT)) (port (rename z "out$1") (direction OUTPUT)))
           (contents (instance u (viewRef v (cellRef inner)))
            (net a (joined (portRef a) (portRef (member d 0) (instanceRef u))))
            (net b (joined (portRef b) (portRef (member d 1) (instanceRef u))))
            (net z (joined (portRef z) (portRef y (instanceRef u))))))))
         (design sample (cellRef top (libraryRef work))))
        """;

    [Test]
    public void MembersCountFromTheLeftAndRenamesGiveTheNames() =>
        Assert.That(Waves(Netlists.Read("s.edf", Sample), "a=0011 b=0101", "out$1 u/d[1]"), Is.EqualTo("out$1=0100 u/d[1]=0011"));

    [TestCase("(member d 1) (instanceRef u)", "(member d ¦2) (instanceRef u)", "members 0 to 1")]
    [TestCase("(cellRef inner)", "(cellRef ¦absent)", "not defined")]
    [TestCase("(portRef y (instanceRef u))", "(portRef ¦q (instanceRef u))", "no such port")]
    [TestCase("(libraryRef work))))", "(libraryRef work))¦", "ends too soon")]
    [TestCase("(instance lut (viewRef v (cellRef LUT2 (libraryRef prims))) (property INIT (string \"4'h2\")))", "(instance ¦lut (viewRef v (cellRef LUT2 (libraryRef prims))))", "has no INIT")]
    public void BadInputIsRefusedAtItsPlace(string good, string bad, string message) => Netlists.Refuses("s.edf", Sample.Replace(good, bad), message);

    [Test]
    public void EachLgSynthNetlistPassesItsVectors([Values("C17", "C432", "gcd", "my_adder", "rd53", "s27", "traffic", "z4ml")] string name)
    {
        // The vectors take every register to start at 0, and a don't-care to be 0.
        using var netlists = new Netlists().With("DC.blif", ".model DC\n.outputs out\n.names out\n.end\n");
        var circuit = Netlists.Corpus($"edif/lgsynth93/{name}.edif", $"-lower -I \"{netlists.Folder.Path}\"");
        using var run = new Trajectory(circuit);
        var (time, forced) = (0, circuit.Inputs.ToDictionary(input => input, _ => (Value: false, Since: 0)));
        Array.ForEach(circuit.Parts.Registers, register => run.Drive(circuit.NameOf(register.Node), false, 0, 1));
        foreach (var command in File.ReadAllText(Workspace.Shared($"corpus/edif/lgsynth93/{name}.tv")).Split(';').Select(command => command.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)))
        {
            if (command is ["t", var then])
            {
                time = int.Parse(then) + 1;
            }
            else if (command is ["f" or "q", var input, var level])
            {
                run.Drive(input, forced[input].Value, forced[input].Since, time);
                forced[input] = (level == "1", time);
            }
            else if (command is ["c", var output, ("0" or "1") and var expected])
            {
                run.Expect(output, expected == "1", time, time + 1);
            }
        }
        forced.ToList().ForEach(input => run.Drive(input.Key, input.Value.Value, input.Value.Since, time + 1));
        Assert.That(run.Failure(), Is.Null);
    }

    // From equal states and inputs, both reach equal states and outputs: so by induction they agree on every cycle.
    [Test]
    public void EachItcNetlistEqualsItsBlif([Values("b01", "b02", "b03", "b01_opt", "b02_opt", "b03_opt")] string name)
    {
        var (edif, blif) = (Netlists.Corpus($"edif/itc99/{name}.edf"), Netlists.Corpus($"edif/itc99/{name}.blif"));
        static string Plain(string text) => string.Concat(text.Replace("/Q", "").Where(char.IsLetterOrDigit)).ToUpperInvariant();
        string InEdif(string node) => edif.AllNames.First(other => Plain(other) == Plain(node) && (other.EndsWith("/Q", StringComparison.Ordinal) || !other.Contains('/')));
        var state = blif.InitialValues.Select(initial => blif.NameOf(initial.Node)).ToList();
        Assert.That(edif.Parts.Registers, Has.Length.EqualTo(state.Count));
        using var run = new Trajectory(edif);
        var (given, watched) = (blif.Inputs.Concat(state).ToList(), state.Concat(blif.Outputs).ToList());
        var values = run.Variables(given.Count);
        using var reference = new Simulation.Simulator(run.Bdd).Run(new Simulation.SimulationRequest(blif)
        {
            Antecedent = [.. given.Zip(values, (node, value) => new Simulation.Assertion(Edge.True, node, value, 0, 1))],
            Traces = [.. watched.Select(node => new Simulation.TraceWindow(node, 1, 2))],
        });
        run.Drive(given.Select(InEdif), Enumerable.Range(0, given.Count).Select(index => run.Bdd.Literal(new Variable(index))), 0, 1).Drive("reset", false, 0, 2).Drive("clock", false, 0, 1).Drive("clock", true, 1, 2);
        Assert.That(run.Expect(watched.Select(InEdif), watched.Select(node => reference.TracedValue(node, 1).High), 1, 2).Failure(), Is.Null);
    }

    [TestCase("FDRE C=c CE=e D=d R=r Q=y", "y=X1100000")]
    [TestCase("FDSE C=c CE=e D=d S=r Q=y", "y=X1111110")]
    [TestCase("FDCE C=c CE=e D=d CLR=r Q=y", "y=X1000000")]
    [TestCase("FDPE C=c CE=e D=d PRE=r Q=y", "y=X1111110")]
    [TestCase("FD_1 C=c D=d Q=y", "y=XX001100")]
    [TestCase("MUXF7 S=c I0=d I1=e O=y", "y=11000001")]
    [TestCase("MUXCY S=c DI=d CI=e O=y", "y=11000001")]
    [TestCase("XORCY CI=c LI=d O=y", "y=11000101")]
    [TestCase("OBUFT T=c I=d O=y", "y=1X0X0X0X")]
    [TestCase("CARRY4 CI=c CYINIT=r S[0]=d DI[0]=e S[1]=e CO[0]=m O[1]=y", "y=10010000")]
    public void XilinxPrimitivesFollowTheirTables(string instance, string expected) => Assert.That(
        Waves(Netlists.Read("x.blif", $".model x\n.inputs c d e r\n.outputs y\n.subckt {instance}\n.end\n"), "c=01010101 d=10010000 e=11000011 r=00100000", "y"), Is.EqualTo(expected));
}
