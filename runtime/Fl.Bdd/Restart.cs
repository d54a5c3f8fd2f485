using System.Collections;
using System.Runtime.InteropServices;
using Fl.Bdd.Algorithms;
using Fl.Bdd.Storage;

namespace Fl.Bdd;

/// <summary>Runs an operation that may be stopped for a safe point, and holds its operands meanwhile.</summary>
internal sealed class Restart(List<Edge> held) : IBddRoots
{
    /// <summary>If-then-else, unless one try needs more than so many new nodes, or the steps reach a number.</summary>
    public static Edge? Ite(NodeTable table, Operations operations, Housekeeper housekeeper, Edge f, Edge g, Edge h, int mostNodes, long lastStep)
    {
        var hasRunOut = false;
        for (var limit = housekeeper.OperationLimit; ; limit = Math.Max((limit * 4) + 1, housekeeper.OperationLimit))
        {
            var firstNew = table.Count;
            try
            {
                operations.Begin();
                if (operations.TryIte(f.Bits, g.Bits, h.Bits, (int)Math.Min(limit, mostNodes), out var result, lastStep))
                {
                    return new Edge(result);
                }
                if (limit >= mostNodes || operations.Steps >= lastStep)
                {
                    return null;
                }
            }
            catch (BddMemoryException) when (!hasRunOut)
            {
                (hasRunOut, firstNew) = (true, table.Count);
            }
            // The operands may be small in any order: it is the part of the result made so far that shows what is wrong.
            List<Edge> held = [f, g, h];
            AddParentless(table, firstNew, held);
            var restart = new Restart(held);
            housekeeper.RootSets.Add(restart);
            try
            {
                housekeeper.CollectAndPerhapsSift(isUrgent: true);
            }
            finally
            {
                housekeeper.RootSets.Remove(restart);
            }
            (f, g, h) = (held[0], held[1], held[2]);
        }
    }

    public void VisitRoots(RootVisitor visitor) => visitor.Visit(CollectionsMarshal.AsSpan(held));

    private static void AddParentless(NodeTable table, uint first, List<Edge> edges)
    {
        var hasParent = new BitArray((int)table.Count);
        for (var index = table.Count - 1; index >= first; index--)
        {
            hasParent[(int)(table.Low(index << 1) >> 1)] = hasParent[(int)(table.High(index << 1) >> 1)] = true;
            if (!hasParent[(int)index])
            {
                edges.Add(new Edge(index << 1));
            }
        }
    }
}
