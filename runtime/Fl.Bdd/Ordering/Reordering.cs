using Fl.Bdd.Storage;

namespace Fl.Bdd.Ordering;

/// <summary>One change of order, made on a copy of a compacted table, which is untouched unless <see cref="Commit"/> succeeds.</summary>
internal sealed unsafe class Reordering(NodeTable table, uint count, List<uint> roots, VariableOrder order, long memoryLimit) : IDisposable
{
    private readonly SwappableGraph graph = new(table.Nodes, count, roots, order.Count, memoryLimit);

    /// <summary>The old level of each new one, when it was imposed.</summary>
    private uint[]? imposed;

    /// <summary>The nodes under the new order, with the constant.</summary>
    public uint Count => (uint)graph.Size + 1;

    /// <summary>The variables that have nodes.</summary>
    public int Variables => graph.Order.Length;

    public void Sift(long allowance, CancellationToken cancellation) => new Sifter(graph, GroupOf, allowance, cancellation).Run();

    public void SiftThoroughly(long allowance, CancellationToken cancellation) => new Sifter(graph, GroupOf, allowance, cancellation).Refine();

    public void SiftToTheEnd(CancellationToken cancellation) => new Sifter(graph, GroupOf, allowance: 0, cancellation).Finish();

    /// <summary>Takes the old level of each new level.</summary>
    public void Impose(uint[] oldLevels, CancellationToken cancellation)
    {
        imposed = oldLevels;
        var wanted = NewLevels(oldLevels);
        for (var next = 1; next < graph.Order.Length; next++)
        {
            for (var position = next; position > 0 && wanted[graph.Order[position - 1]] > wanted[graph.Order[position]]; position--)
            {
                cancellation.ThrowIfCancellationRequested();
                graph.Swap(position - 1);
            }
        }
    }

    /// <summary>Overwrites the nodes and the order, and gives the new edge of each root's old index.</summary>
    public uint[] Commit()
    {
        var oldLevels = imposed ?? SiftedLevels();
        table.Reserve(Count);
        var edges = graph.WriteTo(table.Nodes, roots, NewLevels(oldLevels));
        order.Permute(oldLevels);
        return edges;
    }

    public void Dispose() => graph.Dispose();

    private int GroupOf(int variable) => order.GroupAt(graph.FirstLevels[variable]);

    /// <summary>By the graph's variable, its new level.</summary>
    private uint[] NewLevels(uint[] oldLevels)
    {
        var byOldLevel = new uint[oldLevels.Length];
        for (uint level = 0; level < oldLevels.Length; level++)
        {
            byOldLevel[oldLevels[level]] = level;
        }
        return Array.ConvertAll(graph.FirstLevels, level => byOldLevel[level]);
    }

    // A variable that has no nodes stays behind the one that it followed.
    private uint[] SiftedLevels()
    {
        var first = graph.FirstLevels;
        var levels = new List<uint>(order.Count);
        AddRun(0, first.Length > 0 ? first[0] : (uint)order.Count);
        foreach (var variable in graph.Order)
        {
            AddRun(first[variable], variable + 1 < first.Length ? first[variable + 1] : (uint)order.Count);
        }
        var isBusy = new bool[order.Count];
        foreach (var variable in graph.Order)
        {
            isBusy[first[variable]] = !graph.Interactions.IsAlone(variable);
        }
        return VectorAlignment.Apply([.. levels], order, isBusy);

        void AddRun(uint from, uint to)
        {
            for (var level = from; level < to; level++)
            {
                levels.Add(level);
            }
        }
    }
}
