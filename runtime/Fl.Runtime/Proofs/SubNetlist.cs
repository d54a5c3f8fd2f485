using System.Text;
using Fl.Circuits;

namespace Fl.Runtime.Proofs;

/// <summary>Cuts out the part of a circuit that some nodes depend on. It is not trusted: the kernel compares the part with the whole.</summary>
internal static class SubNetlist
{
    public static Circuit Of(Circuit whole, IEnumerable<Node> roots)
    {
        var (nodes, gates, _) = Theorem.Kernel.Cone(whole, roots);
        var builder = new CircuitBuilder(nodes.Count);
        var places = new Dictionary<int, int> { [Signal.Zero.Gate] = Signal.Zero.Gate, [Signal.X.Gate] = Signal.X.Gate };
        var copies = new Dictionary<Node, Node>();
        foreach (var node in nodes.OrderBy(node => node.Index))
        {
            var copy = copies[node] = builder.Node(whole.NameOf(node));
            places[whole.GateOf(node)] = builder.ValueOf(copy).Gate;
            foreach (var alias in whole.NamesOf(node))
            {
                builder.Names.GetOrAdd(Encoding.UTF8.GetBytes(alias), copy.Index);
            }
        }

        // The unnamed gates keep their order, and a delay among them may read a later one.
        var unnamed = gates.Where(index => !places.ContainsKey(index)).Order().ToList();
        for (var i = 0; i < unnamed.Count; i++)
        {
            places[unnamed[i]] = builder.Graph.Count + i;
        }
        foreach (var gate in unnamed.Select(index => whole.Gates[index]))
        {
            builder.Graph.Add(gate with
            {
                A = gate.Arity > 0 ? Copy(gate.A) : gate.A,
                B = gate.Arity > 1 ? Copy(gate.B) : gate.Operation == Operation.Driven ? new Signal(copies[gate.Node].Index) : gate.B,
                C = gate.Arity > 2 ? Copy(gate.C) : gate.C,
            });
        }
        nodes.ForEach(node => builder.Excite(copies[node], Copy(whole.ExcitationOf(node))));
        builder.Inputs.AddRange(whole.Inputs.Where(name => copies.ContainsKey(whole.Find(name))));
        builder.Outputs.AddRange(roots.Distinct().Select(whole.NameOf));
        var kept = whole.InitialValues.Where(initial => copies.ContainsKey(initial.Node));
        builder.InitialValues.AddRange(kept.Select(initial => initial with { Node = copies[initial.Node] }));
        return builder.Build($"a part of {whole.Name}", whole.UsesTop);

        Signal Copy(Signal signal) => Signal.Of(places[signal.Gate]).NegatedIf(signal.IsNegated);
    }
}
