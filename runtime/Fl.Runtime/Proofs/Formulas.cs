using Fl.Circuits;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Printing;

namespace Fl.Runtime.Proofs;

/// <summary>Between the trajForm of trajectory.fl and the kernel's facts.</summary>
internal static class Formulas
{
    private enum Constructor { Is1, Is0, Next, When, TAnd, Chaos }

    public static Fact[] Read(Machine m, Circuit circuit, Value formula) => Read(m, formula, name => CircuitValues.Find(circuit, name, null));

    /// <summary>Evaluates all of a formula that is not under a guard of F.</summary>
    public static Fact[] Read(Machine m, Value formula, Func<string, Node> find)
    {
        var facts = new List<Fact>();
        var pending = new Stack<(Value Formula, Value[] Guards, long Time)>([(formula, [], 0)]);
        while (pending.TryPop(out var next))
        {
            m.Tick();
            var (part, guards, time) = next;
            switch ((Constructor)((part.Forced(m).Word - Words.Constructor(0)) >> 8))
            {
                case var leaf and (Constructor.Is1 or Constructor.Is0):
                    facts.Add(new Fact(guards, find(part.A.Forced(m).Text), time, leaf == Constructor.Is1));
                    break;
                case Constructor.Next:
                    pending.Push((part.A, guards, time + 1));
                    break;
                case Constructor.When when part.A.Forced(m).Word != Words.False:
                    pending.Push((part.B, part.A.Word == Words.True ? guards : [.. guards, part.A], time));
                    break;
                case Constructor.TAnd:
                    pending.Push((part.B, guards, time));
                    pending.Push((part.A, guards, time));
                    break;
            }
        }
        return [.. facts];
    }

    public static Value Write(Circuit circuit, Fact[] facts)
    {
        var (formula, now) = (Make(Constructor.Chaos), facts.Length == 0 ? 0 : facts.Max(fact => fact.Time));
        foreach (var fact in facts.OrderBy(fact => fact.Time).Reverse())
        {
            MoveTo(fact.Time);
            var leaf = Make(fact.Bit ? Constructor.Is1 : Constructor.Is0, Value.Of(circuit.NameOf(fact.Node)));
            formula = Make(Constructor.TAnd, Enumerable.Reverse(fact.Guards).Aggregate(leaf, (inner, guard) => Make(Constructor.When, guard, inner)), formula);
        }
        MoveTo(0);
        return formula;

        void MoveTo(long time)
        {
            for (; now > time; now--)
            {
                formula = Make(Constructor.Next, formula);
            }
        }
    }

    /// <summary>The facts, each once.</summary>
    public static Fact[] Distinct(Machine m, IEnumerable<Fact> facts) =>
        [.. facts.DistinctBy(fact => (fact.Node, fact.Time, fact.Bit, string.Join(' ', fact.Guards.Select(guard => m.Booleans.IdentityOf(guard).Code))))];

    /// <summary>The facts as FL text, with the two halves of an Isb put together again.</summary>
    public static string Print(Machine m, Circuit circuit, Fact[] facts)
    {
        var parts = new List<string>();
        for (var i = 0; i < facts.Length; i++)
        {
            var (guards, node, time, bit) = facts[i];
            var isPair = i + 1 < facts.Length && AreHalves(m, facts[i], facts[i + 1]);
            var text = isPair ? $"Isb \"{circuit.NameOf(node)}\" {Operand(guards[^1])}" : $"Is{(bit ? 1 : 0)} \"{circuit.NameOf(node)}\"";
            text = guards.SkipLast(isPair ? 1 : 0).Reverse().Aggregate(text, (inner, guard) => $"When {Operand(guard)} ({inner})");
            parts.Add(time == 0 ? text : time == 1 ? $"Next ({text})" : $"after {time} ({text})");
            i += isPair ? 1 : 0;
        }
        return parts switch { [] => "Chaos", [var only] => only, _ => $"andLists [{string.Join(", ", parts)}]" };

        string Operand(Value guard) => BooleanPrinter.Print(m, guard) is var text && text.AsSpan().ContainsAny(" &") ? $"({text})" : text;
    }

    private static bool AreHalves(Machine m, Fact one, Fact zero) =>
        one.Bit && !zero.Bit && (one.Node, one.Time) == (zero.Node, zero.Time) && one.Guards is [.. var shared, var last]
        && zero.Guards.Select(m.Booleans.IdentityOf).SequenceEqual(shared.Select(m.Booleans.IdentityOf).Append(!m.Booleans.IdentityOf(last)));

    private static Value Make(Constructor constructor, Value? a = null, Value? b = null) => Value.Make(Words.Constructor((int)constructor), a, b);
}
