namespace Fl.Logic.Tests;

/// <summary>Random networks, their twins and mutants, and truth tables that share no code with the product's simulation.</summary>
internal static class RandomNetwork
{
    public static SolverOptions Checked { get; } = new(ChecksProofs: true, CancellationToken.None);

    public static List<Wire> Grow(GateNetwork network, Random random, int inputs, int gates)
    {
        var wires = Enumerable.Range(0, inputs).Select(_ => network.AddInput()).ToList();
        Wire Pick() => wires[Math.Max(random.Next(wires.Count), random.Next(wires.Count))].NegatedIf(random.Next(2) == 0);
        for (var i = 0; i < gates; i++)
        {
            wires.Add(random.Next(5) switch { 0 => network.Xor(Pick(), Pick()), 1 => network.Ite(Pick(), Pick(), Pick()), _ => network.And(Pick(), Pick()) });
        }
        return wires;
    }

    /// <summary>The same functions in other gates, but for one node, whose test is negated.</summary>
    public static Wire[] Twin(GateNetwork network, Wire[] outputs, int mutated = -1)
    {
        var copies = new Wire[network.Count];
        for (var node = 1; node < copies.Length; node++)
        {
            var gate = network[node];
            var (test, then, otherwise) = (new Wire(gate.Test).In(copies).NegatedIf(node == mutated), new Wire(gate.Then).In(copies), new Wire(gate.Else).In(copies));
            var differ = network.Or(network.And(then, !otherwise), network.And(!then, otherwise));
            copies[node] = gate.IsNone ? Wire.Of(node) : network.Xor(otherwise, network.And(test, !network.And(test, !differ)));
        }
        return Array.ConvertAll(outputs, output => output.In(copies));
    }

    public static Wire AnyDiffer(GateNetwork network, Wire[] left, Wire[] right) => left.Zip(right, network.Xor).Aggregate(Wire.False, network.Or);

    public static bool IsSatisfiable(GateNetwork network, Wire wire)
    {
        var values = new bool[network.Count];
        bool Read(uint code) => values[code >> 1] != ((code & 1) != 0);
        for (var row = 0; row < 1 << network.Inputs.Count; row++)
        {
            for (int node = 1, input = 0; node <= wire.Node; node++)
            {
                var gate = network[node];
                values[node] = gate.IsNone ? ((row >> input++) & 1) != 0 : Read(gate.Test) ? Read(gate.Then) : Read(gate.Else);
            }
            if (Read(wire.Code))
            {
                return true;
            }
        }
        return false;
    }

    public static Search Settle(GateNetwork network, Wire goal, params (Wire[], Wire[])[] words)
    {
        var search = new Search(network, goal, words, Checked, null);
        for (var round = 0; search.Answer == Answer.Unknown; round++)
        {
            search.RunRound(round);
        }
        return search;
    }
}
