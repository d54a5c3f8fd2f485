using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Runtime.Builtins;

/// <summary>The order of keys, by which maps.fl keeps its trees.</summary>
public static class Maps
{
    [Builtin("key_order", "* -> * -> int", "-1, 0 or 1. It evaluates the two values only up to their first difference.", Hidden = true)]
    public static Integer Order(Machine m, Value a, Value b, string? site)
    {
        while (a.Kind == Words.DataKind && a.Word == b.Word && a.A is not null)
        {
            m.Tick();
            var first = Order(m, a.A.Forced(m), b.A.Forced(m), site);
            if (first.Small != 0 || a.B is null)
            {
                return first;
            }
            (a, b) = (a.B.Forced(m), b.B.Forced(m));
        }
        return a.IsSmall && b.IsSmall ? a.Word.CompareTo(b.Word) : OrderOfAtoms(a, b, site);
    }

    private static Integer OrderOfAtoms(Value a, Value b, string? site) => a.Kind switch
    {
        Words.Text => Texts.Compare(a.Text, b.Text),
        Words.FunctionKind or Words.Opaque => throw new Failure("a map's key cannot hold a function or a value of a built-in type", site),
        _ when a.Word == Words.Symbolic || b.Word == Words.Symbolic =>
            throw new Failure("a map's key cannot be symbolic", site, "assoc takes symbolic keys, and SymbIndex a symbolic address"),
        Words.DataKind or Words.BooleanKind => a.Word.CompareTo(b.Word),
        _ => Integers.Less(a.Integer, b.Integer) ? -1 : Integers.Equal(a.Integer, b.Integer) ? 0 : 1,
    };
}
