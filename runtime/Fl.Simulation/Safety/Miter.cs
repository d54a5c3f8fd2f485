using Fl.Circuits;

namespace Fl.Simulation.Safety;

/// <summary>Two designs in one network, with the same inputs, and where their outputs differ in some step of a cycle.</summary>
internal sealed class Miter
{
    /// <param name="sharesState">Whether paired registers hold the same values, so that one cycle from any state says all.</param>
    /// <param name="cycleOf">Gives the cycle of a clock, by its name.</param>
    public Miter(Pairing pairing, bool sharesState, Func<string?, ClockCycle> cycleOf, CancellationToken cancellation)
    {
        var network = new GateNetwork();
        var ownClock = cycleOf(pairing.Clock is var (clock, _) ? pairing.First.NameOf(clock) : null);
        var theirClock = cycleOf(pairing.Clock is var (_, partner) ? pairing.Second.NameOf(partner) : null);
        var steps = Enumerable.Range(0, ownClock.Period).ToList();
        Compared = [.. steps.SelectMany(step => pairing.Outputs.Select(pair => ((pair.First, step), (pair.Second, step))))];
        var shared = Share(pairing.Inputs.Concat(sharesState ? pairing.Registers : []), 0);
        shared.AddRange(ownClock.InputsChangeAt is { } change ? Share(pairing.Inputs, change) : []);
        var (own, theirs) = (shared.ToLookup(pair => pair.First, pair => pair.Wire), shared.ToLookup(pair => pair.Second, pair => pair.Wire));
        First = Model(pairing.First, ownClock, Compared.ConvertAll(pair => pair.First), own);
        Second = Model(pairing.Second, theirClock, Compared.ConvertAll(pair => pair.Second), theirs);
        Outputs = Compared.ConvertAll(pair => (First.ValueOf(pair.First.Node, pair.First.Step), Second.ValueOf(pair.Second.Node, pair.Second.Step)));
        var (ownBits, theirBits) = (BitsOf(First), BitsOf(Second));
        var paired = (sharesState ? pairing.Registers : []).ConvertAll(pair => (pair.First, Own: ownBits[pair.First], Theirs: theirBits[pair.Second]));
        NextState = paired.ConvertAll(pair => (pair.First, pair.Own.Next, pair.Theirs.Next));
        StartsApart = paired.Where(pair => pair.Own.Initial != pair.Theirs.Initial).Select(pair => (Node?)pair.First).FirstOrDefault();
        var differences = Outputs.Concat(NextState.Select(next => (next.First, next.Second))).Select(pair => network.Xor(pair.First, pair.Second));
        Differs = differences.Aggregate(Wire.False, network.Or);
        System = new TransitionSystem(network, sharesState ? [] : [.. ownBits.Values, .. theirBits.Values], Wire.True);

        List<((Node, int) First, (Node, int) Second, Wire Wire)> Share(IEnumerable<(Node First, Node Second)> pairs, int step) =>
            [.. pairs.Select(pair => ((pair.First, step), (pair.Second, step), network.AddInput()))];

        CycleModel Model(Circuit circuit, ClockCycle cycle, List<(Node, int)> watched, ILookup<(Node, int), Wire> known) =>
            new(network, circuit, cycle, watched, (node, step) => known[(node, step)].ToList() is [var wire, ..] ? wire : network.AddInput(), [], cancellation);

        static Dictionary<Node, StateBit> BitsOf(CycleModel model) => model.Registers.ToDictionary(register => register.Node, register => register.Bit);
    }

    public CycleModel First { get; }

    public CycleModel Second { get; }

    public TransitionSystem System { get; }

    /// <summary>Each pair of outputs, in each step.</summary>
    public List<((Node Node, int Step) First, (Node Node, int Step) Second)> Compared { get; }

    /// <summary>The wires of those.</summary>
    public List<(Wire First, Wire Second)> Outputs { get; }

    /// <summary>What each shared register takes next in either design.</summary>
    public List<(Node Register, Wire First, Wire Second)> NextState { get; }

    /// <summary>A shared register whose initial values are not the same.</summary>
    public Node? StartsApart { get; }

    public Wire Differs { get; }
}
