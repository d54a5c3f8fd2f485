using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Verdicts;

/// <summary>
/// Checks that a run has built and may never evaluate. The compiler hands over each value that can hold a check and is
/// made of nothing but void, lists and pairs, so any thunk left in one at the end is work that was not done.
/// </summary>
internal sealed class Backlog
{
    private readonly List<(Value Value, string Site)> watched = [];
    private int tidyAt = 64;

    public void Watch(Value value, string site)
    {
        if (watched.Count >= tidyAt)
        {
            watched.RemoveAll(item => FirstThunk(item.Value) is null);
            tidyAt = Math.Max(tidyAt, 2 * watched.Count);
        }
        watched.Add((value, site));
    }

    /// <summary>Warns of each place that has left something undone, unless the run was refuted, which may be why.</summary>
    public void Audit(Ledger ledger)
    {
        if (watched.Count > 0 && !ledger.HasRefutation)
        {
            Report(ledger);
        }
        watched.Clear();
    }

    /// <summary>Whether a thunk has been warned of in this run, or will be.</summary>
    public bool Covers(Value thunk) => watched.Exists(item => FirstThunk(item.Value) == thunk);

    private void Report(Ledger ledger)
    {
        var (thunks, sites) = (new HashSet<Value>(), new HashSet<string>());
        foreach (var (value, site) in watched)
        {
            if (FirstThunk(value) is { } thunk && thunks.Add(thunk) && sites.Add(site))
            {
                const string Hint = "FL is lazy, and seq evaluates only the outermost constructor of a list or a pair; fseq evaluates all of it";
                ledger.Doubt("this holds a check that never ran, because nothing needed its value", site, Hint);
            }
        }
    }

    private static Value? FirstThunk(Value value)
    {
        for (; value.Word is Words.Cons or Words.Pair; value = value.B)
        {
            if (FirstThunk(value.A) is { } inner)
            {
                return inner;
            }
        }
        return (value.Word & 1) == 0 ? value : null;
    }
}
