using System.Globalization;
using Fl.Circuits;
using Fl.Simulation.Packing;

namespace Fl.Simulation.Engine;

/// <summary>Tells from their names which registers and inputs form vectors, and in what order. It is only a hint for packing.</summary>
internal static class VectorNames
{
    public static void Label(Circuit circuit, LaneGraph graph)
    {
        var vectors = new Dictionary<string, int>();
        for (var lane = 2; lane < graph.Count; lane++)
        {
            var name = NodeOf(circuit, graph[lane].Order) is { } node ? circuit.NameOf(node).TrimEnd(']', '>', ')') : "";
            var stem = name.TrimEnd('0', '1', '2', '3', '4', '5', '6', '7', '8', '9');
            if (int.TryParse(name.AsSpan(stem.Length), NumberStyles.None, CultureInfo.InvariantCulture, out graph[lane].Index))
            {
                vectors.TryAdd(stem, vectors.Count + 1);
                graph[lane].Vector = vectors[stem];
            }
        }
    }

    /// <summary>The node that a gate is, or whose earlier value it keeps.</summary>
    private static Node? NodeOf(Circuit circuit, int index)
    {
        var gate = circuit.Gates[index];
        if (gate.Operation == Operation.Choose && circuit.Gates[gate.C.Gate] is { Operation: Operation.Previous } kept)
        {
            gate = circuit.Gates[kept.A.Gate];
        }
        return gate.Operation == Operation.Node ? gate.Node : null;
    }
}
