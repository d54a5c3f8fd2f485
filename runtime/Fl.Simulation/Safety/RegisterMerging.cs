using Fl.Logic;
using Fl.Logic.Sat;

namespace Fl.Simulation.Safety;

/// <summary>
/// Finds the bits of state that are always constant, or equal to another up to negation (van Eijk's method). It starts by
/// supposing so of all bits with an initial value, and splits classes until one cycle provably keeps them. Invariant:
/// the classes hold in the initial state, so those that a cycle keeps hold in every state that can be reached.
/// </summary>
internal sealed class RegisterMerging
{
    private const int MostSteps = 200, SimulatedCycles = 32;

    private readonly TransitionSystem system;
    private readonly List<StateBit> bits;
    private readonly RandomBits random = new(1);

    /// <summary>By bit, the earlier bit that leads its class; itself; or -1 for the class of those that keep their initial values.</summary>
    private readonly int[] leaders;

    private RegisterMerging(TransitionSystem system)
    {
        this.system = system;
        bits = [.. system.State.Where(bit => bit.Initial is not null)];
        leaders = new int[bits.Count];
        Array.Fill(leaders, -1);
    }

    /// <summary>A system with the same inputs and the same runs, and no more state. The wires are rewritten for it.</summary>
    public static TransitionSystem Reduce(TransitionSystem system, Wire[] wires, SolverOptions options)
    {
        var merging = new RegisterMerging(system);
        merging.SplitByRandomRuns();
        for (var step = 0; step < MostSteps && merging.Followers().Any(); step++)
        {
            Wire[] copies = [.. wires];
            var (merged, breaks) = merging.Merge(copies);
            var search = new Search(merged.Network, breaks, [], options, null);
            search.RunRound(0);
            search.RunRound(1);
            if (search.Answer == Answer.Unsatisfiable)
            {
                copies.CopyTo(wires, 0);
                return merged;
            }
            if (search.Answer == Answer.Unknown)
            {
                break;
            }
            merging.SplitBy(search.Satisfying);
        }
        return system;
    }

    private static ulong Word(bool value) => value ? ulong.MaxValue : 0;

    private IEnumerable<int> Followers() => Enumerable.Range(0, bits.Count).Where(i => leaders[i] != i);

    /// <summary>What a bit equals if its class holds, given a wire for each bit.</summary>
    private Wire Supposed(int i, Func<StateBit, Wire> wireOf) =>
        (leaders[i] < 0 ? Wire.False : wireOf(bits[leaders[i]]).NegatedIf(bits[leaders[i]].Initial == true)).NegatedIf(bits[i].Initial == true);

    /// <summary>The system with each follower replaced, and where one cycle of it breaks a class.</summary>
    private (TransitionSystem System, Wire Breaks) Merge(Wire[] wires)
    {
        var network = new GateNetwork();
        var inputs = system.Network.Inputs.ConvertAll(_ => network.AddInput());
        var followers = Followers().ToList();
        followers.ForEach(i => inputs[bits[i].Input] = Supposed(i, bit => inputs[bit.Input]));
        var copies = network.Import(system.Network, inputs, [system.Constraint, .. system.State.Select(bit => bit.Next), .. wires]);
        copies[(1 + system.State.Count)..].CopyTo(wires, 0);
        var state = system.State.Select((bit, i) => bit with { Next = copies[1 + i] }).ToDictionary(bit => bit.Input);
        var breaks = followers.Select(i => network.Xor(NextOf(bits[i]), Supposed(i, NextOf))).Aggregate(Wire.False, network.Or);
        followers.ForEach(i => state.Remove(bits[i].Input));
        return (new TransitionSystem(network, [.. state.Values], copies[0]), network.And(copies[0], breaks));

        Wire NextOf(StateBit bit) => state[bit.Input].Next;
    }

    private void SplitByRandomRuns()
    {
        var values = new ulong[system.Network.Count];
        system.Network.Inputs.ForEach(node => values[node] = random.Next());
        bits.ForEach(bit => values[system.WireOf(bit).Node] = Word(bit.Initial == true));
        RunOn(values);
    }

    private void SplitBy(bool[] inputs)
    {
        var values = new ulong[system.Network.Count];
        for (var input = 0; input < inputs.Length; input++)
        {
            values[system.Network.Inputs[input]] = Word(inputs[input]);
        }
        foreach (var i in Followers())
        {
            values[system.WireOf(bits[i]).Node] = BitSimulation.Read(values, Supposed(i, system.WireOf).Code);
        }
        RunOn(values);
    }

    /// <summary>Goes on from a first cycle with random inputs, and splits the classes in each run for as long as it keeps the constraint.</summary>
    private void RunOn(ulong[] values)
    {
        var counts = ulong.MaxValue;
        for (var cycle = 0; cycle < SimulatedCycles && counts != 0; cycle++)
        {
            BitSimulation.Run(system.Network, values);
            counts &= BitSimulation.Read(values, system.Constraint.Code);
            Split(bits.ConvertAll(bit => (BitSimulation.Read(values, bit.Next.Code) ^ Word(bit.Initial == true)) & counts));
            var next = system.State.Select(bit => BitSimulation.Read(values, bit.Next.Code)).ToList();
            system.Network.Inputs.ForEach(node => values[node] = random.Next());
            foreach (var (bit, value) in system.State.Zip(next))
            {
                values[system.WireOf(bit).Node] = value;
            }
        }
    }

    private void Split(List<ulong> words)
    {
        var splits = new Dictionary<(int, ulong), int>();
        foreach (var i in Followers().Where(i => words[i] != (leaders[i] < 0 ? 0 : words[leaders[i]])))
        {
            leaders[i] = splits.TryAdd((leaders[i], words[i]), i) ? i : splits[(leaders[i], words[i])];
        }
    }
}
