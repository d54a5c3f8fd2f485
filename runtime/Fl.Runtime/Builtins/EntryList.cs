using System.Collections;
using Fl.Circuits;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Simulation;

namespace Fl.Runtime.Builtins;

/// <summary>One of a simulation's lists, evaluated. Evaluating another may move formulas, so they are read only when all are done.</summary>
internal sealed class EntryList : IReadOnlyList<FormulaAssertion>
{
    /// <summary>A long list is kept in pieces that are large enough for the collector to leave in place, and is never copied.</summary>
    private const int PieceLength = 4096;

    private readonly List<Entry[]> pieces = [new Entry[8]];

    public EntryList(Machine m, Value list, Shape shape, string? site)
    {
        for (; list.Forced(m).Word == Words.Cons; list = list.B)
        {
            m.Tick();
            var rest = list.A.Forced(m);
            var guard = shape == Shape.Plain ? Value.True : Next(m, ref rest);
            if (guard.Word == Words.False)
            {
                continue;
            }
            var node = Next(m, ref rest).Text;
            var value = shape == Shape.Valued ? Next(m, ref rest) : Value.False;
            var from = TimeOf(Next(m, ref rest).Integer, node, site);
            Add(new Entry { Guard = Shared(guard), Node = node, Value = Shared(value), From = from, To = TimeOf(rest.Integer, node, site) });
        }
    }

    /// <summary>What an entry has beside its node and its times.</summary>
    public enum Shape { Plain, Guarded, Valued }

    public int Count { get; private set; }

    public FormulaAssertion this[int index]
    {
        get
        {
            ref var entry = ref pieces[index / PieceLength][index % PieceLength];
            return new FormulaAssertion(BooleanStore.FormulaOf(entry.Guard), entry.Node, BooleanStore.FormulaOf(entry.Value), entry.From, entry.To);
        }
    }

    public static long TimeOf(Integer time, string node, string? site) =>
        time.Big is null ? time.Small : throw new Failure($"a time given for \"{node}\" is out of range", site);

    public TraceWindow[] ToWindows()
    {
        var windows = new TraceWindow[Count];
        for (var i = 0; i < Count; i++)
        {
            windows[i] = new TraceWindow(this[i].Node, this[i].From, this[i].To);
        }
        return windows;
    }

    /// <summary>The first name that the circuit lacks.</summary>
    public string? Unknown(Circuit circuit) => this.Select(entry => entry.Node).FirstOrDefault(name => !circuit.TryFind(name, out _));

    public IEnumerator<FormulaAssertion> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private void Add(Entry entry)
    {
        if (Count == pieces.Count * PieceLength)
        {
            pieces.Add(new Entry[PieceLength]);
        }
        else if (pieces[0] is var first && Count == first.Length)
        {
            Array.Copy(first, pieces[0] = new Entry[Count * 2], Count);
        }
        pieces[^1][Count++ % PieceLength] = entry;
    }

    // A constant that a thunk computed would keep that thunk alive.
    private static Value Shared(Value boolean) => boolean.Word == Words.Symbolic ? boolean : Value.Of(boolean.Word == Words.True);

    private static Value Next(Machine m, ref Value tuple)
    {
        var field = tuple.A.Forced(m);
        tuple = tuple.B.Forced(m);
        return field;
    }

    private struct Entry
    {
        public Value Guard;
        public string Node;
        public Value Value;
        public long From;
        public long To;
    }
}
