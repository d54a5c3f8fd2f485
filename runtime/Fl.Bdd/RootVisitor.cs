namespace Fl.Bdd;

/// <summary>Holds edges that must survive a safe point.</summary>
public interface IBddRoots
{
    /// <summary>
    /// Shows the visitor every place that holds an edge, each place exactly once. A safe point calls this twice:
    /// to find what is live, and then to rewrite the edges. The second call may leave places out, but not add any.
    /// </summary>
    void VisitRoots(RootVisitor visitor);
}

/// <summary>Reads, or rewrites, the edges of an <see cref="IBddRoots"/>.</summary>
public abstract class RootVisitor
{
    private readonly uint owner;

    private protected RootVisitor(bool isRewriting, uint owner) => (IsRewriting, this.owner) = (isRewriting, owner);

    /// <summary>False on a safe point's first call, when it pays to drop dead edges; true on its second.</summary>
    public bool IsRewriting { get; }

    public void Visit(ref Edge edge)
    {
        if (!edge.IsConstant)
        {
            edge = edge.IsForeignTo(owner)
                ? throw new InvalidOperationException("A root holds an edge of another manager.")
                : new Edge(Map(edge.Bits), edge.Owner);
        }
    }

    public void Visit(Span<Edge> edges)
    {
        foreach (ref var edge in edges)
        {
            Visit(ref edge);
        }
    }

    private protected abstract uint Map(uint edge);
}
