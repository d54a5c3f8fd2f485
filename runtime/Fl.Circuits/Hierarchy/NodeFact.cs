namespace Fl.Circuits;

/// <summary>A fact about a node that a netlist states.</summary>
internal readonly record struct NodeFact<T>(Node Node, T Value);

internal static class NodeFacts
{
    /// <summary>Adds a cell's facts, given the node that each of the cell's nodes became.</summary>
    public static void Import<T>(this List<NodeFact<T>> facts, List<NodeFact<T>> cell, Node[] nodes)
    {
        foreach (var fact in cell)
        {
            facts.Add(fact with { Node = nodes[fact.Node.Index] });
        }
    }
}
