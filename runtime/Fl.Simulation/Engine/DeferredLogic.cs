using System.Runtime.CompilerServices;
using Fl.Bdd;

namespace Fl.Simulation.Engine;

/// <summary>
/// Boolean operations that are recorded, and turned into BDDs only when something looks at the result. Glitches, and
/// logic that a controlling value hides, then cost no BDD work. Forcing is a safe point: it invalidates every term
/// that the owner's <c>visitTerms</c> does not reach.
/// </summary>
internal sealed class DeferredLogic(BddManager bdd, Action<TermVisitor> visitTerms) : IBddRoots
{
    private const uint Nothing = uint.MaxValue;
    private const int CheapOperation = 100;

    /// <summary>In order of creation, so operands come before the gates that read them.</summary>
    private Pending[] gates = new Pending[16];

    /// <summary>By hash, a gate that may have the same operands. Finding it again is what lets a circuit be seen to settle.</summary>
    private int[] recent = new int[16];
    private int[] path = new int[16];
    private Term forcing;

    public int Count { get; private set; }

    /// <summary>The cell on whose behalf gates are being recorded, or -1.</summary>
    public int Cell { get; set; } = -1;

    public long Time { get; set; }

    /// <summary>
    /// Whether cheap operations are done at once. Nearly every transistor node feeds back on itself,
    /// and there a deferred value seems to change at each step.
    /// </summary>
    public bool IsEager { get; set; }

    /// <summary>The cell and time of the gate last computed, or being computed when memory ran out.</summary>
    public (int Cell, long Time) Culprit { get; private set; }

    /// <summary>The term's BDD if that is known by now, or else the term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Term Resolve(Term term) => term.IsDeferred && gates[term.Index].Result.Code != Nothing ? gates[term.Index].Result.SignedLike(term) : term;

    public DualRail Resolve(DualRail value) => new(Resolve(value.High), Resolve(value.Low));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Term And(Term a, Term b) => a.IsConstant ? (a.Code == 0 ? a : b) : b.IsConstant ? (b.Code == 0 ? b : a) : Ite(a, b, Term.False);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Term Or(Term a, Term b) => !And(!a, !b);

    public DualRail And(DualRail a, DualRail b) => new(And(a.High, b.High), Or(a.Low, b.Low));

    /// <summary>The value that has the information of both.</summary>
    public DualRail Join(DualRail a, DualRail b) => new(And(a.High, b.High), And(a.Low, b.Low));

    /// <summary>The value that has only the information common to both.</summary>
    public DualRail Meet(DualRail a, DualRail b) => new(Or(a.High, b.High), Or(a.Low, b.Low));

    public Term Ite(Term test, Term then, Term otherwise)
    {
        (test, then, otherwise) = (Resolve(test), Resolve(then), Resolve(otherwise));
        if ((test.Code & 1) != 0)
        {
            (test, then, otherwise) = (!test, otherwise, then);
        }
        if (test.IsConstant)
        {
            return otherwise;
        }
        then = (then.Code ^ test.Code) <= 1 ? new Term(then.Code ^ test.Code ^ 1) : then;
        otherwise = (otherwise.Code ^ test.Code) <= 1 ? new Term(otherwise.Code ^ test.Code) : otherwise;
        if (then == otherwise)
        {
            return then;
        }
        if (then.IsConstant)
        {
            (test, then, otherwise) = (!test, otherwise, then);
        }
        // One form for a function and its negation, so that the two rails of a binary value share a gate.
        var sign = otherwise;
        (then, otherwise) = (then.SignedLike(sign), otherwise.SignedLike(sign));
        if (then.IsConstant)
        {
            return test.SignedLike(sign);
        }
        return (otherwise.IsConstant && then.Code < test.Code ? Record(then, test, otherwise) : Record(test, then, otherwise)).SignedLike(sign);
    }

    /// <summary>Computes a term's BDD.</summary>
    public Term Force(Term term) => term.IsDeferred ? Compute(term, maxNodes: 0) : term;

    /// <summary>Computes a term's BDD, unless a step of that has more than so many nodes: the result is then still deferred.</summary>
    public Term TryForce(Term term, int maxNodes) => term.IsDeferred ? Compute(term, maxNodes) : term;

    /// <summary>Computes a value that is stored where <c>visitTerms</c> reaches it.</summary>
    public void Force(ref DualRail value)
    {
        Force(value.High);
        Force(value.Low);
        value = Resolve(value);
    }

    /// <summary>Whether a short search finds that one value was made from another.</summary>
    public bool IsMadeFrom(DualRail value, DualRail source)
    {
        var steps = 40;
        return Search(value.High) || Search(value.Low);

        bool Search(Term term)
        {
            if (term.IsConstant || steps-- <= 0)
            {
                return false;
            }
            return (term.Code ^ source.High.Code) <= 1 || (term.Code ^ source.Low.Code) <= 1
                || (Resolve(term).IsDeferred && (Search(gates[term.Index].Test) || Search(gates[term.Index].Then) || Search(gates[term.Index].Otherwise)));
        }
    }

    /// <summary>Drops the gates that are computed or unreachable, and renumbers the rest.</summary>
    public void Compact()
    {
        var live = MarkLive(edge => edge);
        var moved = new int[Count];
        var kept = 0;
        Term Forward(Term term) => Resolve(term) is { IsDeferred: false } known ? known : Term.OfDeferred(moved[term.Index]).SignedLike(term);
        for (var i = 0; i < Count; i++)
        {
            if (live[i] && gates[i].Result.Code == Nothing)
            {
                moved[i] = kept++;
                ref var gate = ref gates[i];
                (gate.Test, gate.Then, gate.Otherwise) = (Forward(gate.Test), Forward(gate.Then), Forward(gate.Otherwise));
            }
        }
        visitTerms(new TermVisitor(Forward));
        for (var i = 0; i < Count; i++)
        {
            if (live[i] && gates[i].Result.Code == Nothing)
            {
                gates[moved[i]] = gates[i];
            }
        }
        Count = kept;
        Reindex();
    }

    public void VisitRoots(RootVisitor visitor)
    {
        MarkLive(term =>
        {
            var edge = term.Edge;
            visitor.Visit(ref edge);
            return Term.Of(edge);
        });
        if (visitor.IsRewriting)
        {
            Reindex();
        }
    }

    /// <summary>Finds the reachable gates, passes each BDD edge in use through a map, and empties the other gates.</summary>
    private bool[] MarkLive(Func<Term, Term> mapEdge)
    {
        var live = new bool[Count];
        var marker = new TermVisitor(term =>
        {
            if (!term.IsDeferred)
            {
                return mapEdge(term);
            }
            live[term.Index] = true;
            return term;
        });
        visitTerms(marker);
        marker.Visit(forcing);
        for (var i = Count - 1; i >= 0; i--)
        {
            ref var gate = ref gates[i];
            if (live[i] && gate.Result.Code == Nothing)
            {
                (gate.Test, gate.Then, gate.Otherwise) = (marker.Visit(gate.Test), marker.Visit(gate.Then), marker.Visit(gate.Otherwise));
            }
            else
            {
                gate = new Pending { Result = live[i] ? marker.Visit(gate.Result) : Term.False };
            }
        }
        return live;
    }

    private Term Record(Term test, Term then, Term otherwise)
    {
        if (IsEager && !test.IsDeferred && !then.IsDeferred && !otherwise.IsDeferred && bdd.TryCheapIte(test.Edge, then.Edge, otherwise.Edge, CheapOperation, out var result))
        {
            return Term.Of(result);
        }
        if (Count == gates.Length)
        {
            Array.Resize(ref gates, Count * 2);
            recent = new int[Count * 2];
            Reindex();
        }
        ref var slot = ref Slot(test, then, otherwise);
        ref var known = ref gates[slot];
        if (slot < Count && known.Test == test && known.Then == then && known.Otherwise == otherwise)
        {
            return Resolve(Term.OfDeferred(slot));
        }
        gates[Count] = new Pending { Test = test, Then = then, Otherwise = otherwise, Result = new Term(Nothing), Cell = Cell, Time = (uint)Math.Min(Time, uint.MaxValue) };
        slot = Count;
        return Term.OfDeferred(Count++);
    }

    private ref int Slot(Term test, Term then, Term otherwise)
    {
        var hash = (((((ulong)test.Code << 32) | then.Code) * 0x9E3779B97F4A7C15) + (otherwise.Code * 0xD6E8FEB86659FD93)) >> 32;
        return ref recent[(hash * (ulong)recent.Length) >> 32];
    }

    private void Reindex()
    {
        for (var i = 0; i < Count; i++)
        {
            Slot(gates[i].Test, gates[i].Then, gates[i].Otherwise) = i;
        }
    }

    private Term Compute(Term term, int maxNodes)
    {
        forcing = term;
        path[0] = term.Index;
        for (var depth = Resolve(term).IsDeferred ? 0 : -1; depth >= 0;)
        {
            ref var gate = ref gates[path[depth]];
            Term test = Resolve(gate.Test), then = Resolve(gate.Then), otherwise = Resolve(gate.Otherwise);
            var needed = test.IsDeferred ? test : test == Term.True ? then : test == Term.False ? otherwise : then.IsDeferred ? then : otherwise;
            if (needed.IsDeferred)
            {
                if (++depth == path.Length)
                {
                    Array.Resize(ref path, depth * 2);
                }
                path[depth] = needed.Index;
                continue;
            }
            if (test.IsConstant)
            {
                gate.Result = needed;
            }
            else if (!Apply(ref gate, maxNodes))
            {
                break;
            }
            depth--;
            if (bdd.WantsSafePoint)
            {
                bdd.SafePoint();
            }
        }
        forcing = Term.False;
        return Resolve(term);
    }

    private bool Apply(ref Pending gate, int maxNodes)
    {
        Edge test = Resolve(gate.Test).Edge, then = Resolve(gate.Then).Edge, otherwise = Resolve(gate.Otherwise).Edge, result;
        Culprit = (gate.Cell, gate.Time);
        if (maxNodes == 0)
        {
            result = bdd.IteAtSafePoint(test, then, otherwise);
        }
        else if (!bdd.TryIte(test, then, otherwise, maxNodes, out result))
        {
            return false;
        }
        gate.Result = Term.Of(result);
        return true;
    }

    /// <summary>An if-then-else. An emptied one has a constant test, which no recorded one has.</summary>
    private struct Pending
    {
        public Term Test;
        public Term Then;
        public Term Otherwise;
        public Term Result;
        public int Cell;
        public uint Time;
    }
}
