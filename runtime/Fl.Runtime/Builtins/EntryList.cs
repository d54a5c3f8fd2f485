using Fl.Bdd;
using Fl.Circuits;
using Fl.Runtime.Evaluation;
using Fl.Runtime.State;
using Fl.Simulation;

namespace Fl.Runtime.Builtins;

/// <summary>One of a simulation's lists, evaluated. Evaluating another may move edges, so they are read only when all are done.</summary>
internal sealed class EntryList
{
    private Entry[] entries = new Entry[8];
    private int count;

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
            if (count == entries.Length)
            {
                var larger = new Entry[count * 2];
                Array.Copy(entries, larger, count);
                entries = larger;
            }
            entries[count++] = new Entry { Guard = Shared(guard), Node = node, Value = Shared(value), From = from, To = TimeOf(rest.Integer, node, site) };
        }
    }

    /// <summary>What an entry has beside its node and its times.</summary>
    public enum Shape { Plain, Guarded, Valued }

    public static long TimeOf(Integer time, string node, string? site) =>
        time.Big is null ? time.Small : throw new Failure($"a time given for \"{node}\" is out of range", site);

    public Assertion[] ToAssertions()
    {
        var assertions = new Assertion[count];
        for (var i = 0; i < count; i++)
        {
            assertions[i] = new Assertion(EdgeOf(entries[i].Guard), entries[i].Node, EdgeOf(entries[i].Value), entries[i].From, entries[i].To);
        }
        return assertions;
    }

    public Weakening[] ToWeakenings()
    {
        var weakenings = new Weakening[count];
        for (var i = 0; i < count; i++)
        {
            weakenings[i] = new Weakening(EdgeOf(entries[i].Guard), entries[i].Node, entries[i].From, entries[i].To);
        }
        return weakenings;
    }

    public TraceWindow[] ToWindows()
    {
        var windows = new TraceWindow[count];
        for (var i = 0; i < count; i++)
        {
            windows[i] = new TraceWindow(entries[i].Node, entries[i].From, entries[i].To);
        }
        return windows;
    }

    /// <summary>The first name that the circuit lacks.</summary>
    public string? Unknown(Circuit circuit) => entries.Take(count).Select(entry => entry.Node).FirstOrDefault(name => !circuit.TryFind(name, out _));

    private static Edge EdgeOf(Value value) => BooleanStore.EdgeOf(value);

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
