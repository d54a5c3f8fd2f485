using Fl.Compiler.Core;

namespace Fl.Compiler.Optimising;

internal enum Use
{
    Never,
    Once,

    /// <summary>In one place, which may run many times.</summary>
    OnceInLambda,
    Many,
}

/// <summary>How each variable that a term binds is used.</summary>
internal sealed class Occurrences
{
    private readonly Dictionary<Var, Entry> entries = [];

    public Occurrences(Term term) => Visit(term, 0);

    public Use this[Var variable] => entries[variable].Use;

    private void Visit(Term term, int depth)
    {
        if (term is Local local && entries.TryGetValue(local.Var, out var entry))
        {
            entry.Use = entry.Use != Use.Never ? Use.Many : depth > entry.Depth ? Use.OnceInLambda : Use.Once;
        }
        if (term.IsAtom)
        {
            return;
        }
        depth += term is Lambda ? 1 : 0;
        foreach (var binder in term.Binders)
        {
            entries[binder] = new Entry(depth);
        }
        if (term is Let { IsStrict: false } let)
        {
            Visit(let.Body, depth);
            Visit(this[let.Var] == Use.Never ? Term.Unit : let.Value, depth);
            return;
        }
        foreach (var child in term.Children)
        {
            Visit(child, depth);
        }
    }

    private sealed class Entry(int depth)
    {
        public int Depth { get; } = depth;

        public Use Use { get; set; }
    }
}
