using System.Runtime.CompilerServices;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Runtime.Builtins;

/// <summary>What works on values of every type: comparison, merging and complete evaluation.</summary>
public static unsafe class Structures
{
    [Builtin("=", "* -> * -> bool", "The condition under which two values are equal.", Fixity = "infix 2")]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Value Equal(Machine m, Value a, Value b, string? site) =>
        a.IsSmall ? Value.Of(a.Word == b.Word) : a.Word == Words.Text ? Value.Of(a.Text == b.Text) : EqualParts(m, a, b, site);

    private static Value EqualParts(Machine m, Value a, Value b, string? site)
    {
        if (a.Kind != Words.DataKind)
        {
            return a.Kind == Words.BooleanKind ? Booleans.Equal(m, a, b) : Value.Of(IsSameAtom(m, a, b, site));
        }
        Agreement? agreement = null;
        return CanAgree(m, a, b, site, ref agreement) ? agreement?.Result() ?? Value.True : Value.False;
    }

    /// <summary>Compares from left to right, and evaluates nothing more once the two cannot be equal.</summary>
    /// <param name="agreement">Made at the first symbolic Boolean.</param>
    private static bool CanAgree(Machine m, Value a, Value b, string? site, ref Agreement? agreement)
    {
        while (a.Kind == Words.DataKind)
        {
            m.Tick();
            if (a.Word != b.Word || (a.A is not null && !CanAgree(m, a.A.Forced(m), b.A.Forced(m), site, ref agreement)))
            {
                return false;
            }
            if (a.B is null)
            {
                return true;
            }
            a = a.B.Forced(m);
            b = b.B.Forced(m);
        }
        if (a.Word != Words.Symbolic && b.Word != Words.Symbolic)
        {
            return a.IsSmall ? a.Word == b.Word : IsSameAtom(m, a, b, site);
        }
        (agreement ??= new Agreement(m.Booleans)).Add(a, b);
        return !agreement.IsImpossible;
    }

    [Builtin("pairs_agree", "(bool # bool) list -> bool", "The condition under which the two of each pair are equal.", Hidden = true)]
    public static Value PairsAgree(Machine m, Value pairs)
    {
        Agreement? agreement = null;
        for (; pairs.Word == Words.Cons; pairs = pairs.B.Forced(m))
        {
            m.Tick();
            if (!CanAgree(m, pairs.A.Forced(m).A.Forced(m), pairs.A.B.Forced(m), null, ref agreement))
            {
                return Value.False;
            }
        }
        return agreement?.Result() ?? Value.True;
    }

    [Builtin("!=", "* -> * -> bool", "The condition under which two values differ.", Fixity = "infix 3")]
    public static Value Differ(Machine m, Value a, Value b, string? site) => Booleans.Not(m, Equal(m, a, b, site));

    [Builtin("==", "* -> * -> bool", "T if two values are identical, and otherwise F; never symbolic.", Fixity = "infix 3")]
    public static bool Identical(Machine m, Value a, Value b, string? site)
    {
        while (a.Kind == Words.DataKind)
        {
            m.Tick();
            if (a.Word != b.Word || (a.A is not null && !Identical(m, a.A.Forced(m), b.A.Forced(m), site)))
            {
                return false;
            }
            if (a.B is null)
            {
                return true;
            }
            a = a.B.Forced(m);
            b = b.B.Forced(m);
        }
        return IsSameAtom(m, a, b, site);
    }

    /// <summary>The value of a conditional, given the branches that its condition needs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Value Merge(Machine m, Value condition, Value? a, Value? b, string? site) =>
        condition.Word == Words.True ? a! : condition.Word == Words.False ? b! : MergeBoth(m, condition, a!, b!, site);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Value MergeBoth(Machine m, Value condition, Value a, Value b, string? site)
    {
        if (a.Kind == Words.BooleanKind)
        {
            return Booleans.Choose(m, condition, a, b);
        }
        if (a.Kind == Words.DataKind && a.Word == b.Word)
        {
            var context = Value.Pair(condition, Value.Of(site!));
            return new Value { Word = a.Word, A = MergeLater(context, a.A, b.A), B = MergeLater(context, a.B, b.B) };
        }
        return a.Kind is not (Words.DataKind or Words.FunctionKind) && IsSameAtom(m, a, b, site) ? a : throw Unmergeable(m, condition, a, b, site);
    }

    [Builtin("force", "* -> *", "Evaluates a value completely.", Hidden = true)]
    public static Value ForceAll(Machine m, Value value)
    {
        for (var rest = value; rest is { Kind: Words.DataKind, A: not null }; rest = rest.B?.Forced(m))
        {
            m.Tick();
            if (rest.A.Forced(m).Kind == Words.DataKind)
            {
                ForceAll(m, rest.A);
            }
        }
        return value;
    }

    [Builtin("fill", "* -> ** list -> *", "Copies constant data, with values in its holes. The values stay unevaluated.", Hidden = true)]
    public static Value Fill(Machine m, Value template, Value values)
    {
        var holes = new List<Value>();
        for (; values.Word == Words.Cons; values = values.B.Forced(m))
        {
            holes.Add(values.A);
        }
        return Copy(template);

        Value Copy(Value part) => part is not { Kind: Words.DataKind, A: not null } ? part
            : part.Word == Words.Hole ? holes[(int)part.A.Integer.Small] : new Value { Word = part.Word, A = Copy(part.A), B = Copy(part.B) };
    }

    private static Value MergeLater(Value context, Value? a, Value? b) =>
        a is null ? null! : new Value { Word = Value.Thunk(&MergeFields), A = context, B = Value.Pair(a, b!) };

    private static Value MergeFields(Machine m, Value? into, Value context, Value fields)
    {
        m.SymbolicBranches++;
        fields.A.Force(m);
        fields.B.Force(m);
        m.SymbolicBranches--;
        return Merge(m, context.A, fields.A, fields.B, context.B.Text);
    }

    private static bool IsSameAtom(Machine m, Value a, Value b, string? site) =>
        a.Kind == Words.FunctionKind ? throw new Failure("functions cannot be compared", site)
        : a.Word == b.Word && a.Word switch
        {
            Words.Symbolic => Booleans.IsSame(m, a, b),
            Words.Text => a.Text == b.Text,
            Words.BigInteger or Words.Opaque => a.Payload.Equals(b.Payload),
            _ => true,
        };

    private static Failure Unmergeable(Machine m, Value condition, Value a, Value b, string? site)
    {
        var (what, hint) = a.Kind switch
        {
            Words.DataKind when a.Word is Words.Nil or Words.Cons =>
                ("lists of different lengths", "keep every element, and put the condition in a guard with when"),
            Words.DataKind => ("different constructors", null),
            Words.FunctionKind => ("functions", "apply each function inside its branch"),
            Words.Text => ($"the strings \"{a.Text}\" and \"{b.Text}\"", "to choose a node symbolically, use SymbIndex or when"),
            Words.Opaque => ("different values of a built-in type", null),
            _ => ($"the integers {a.Integer} and {b.Integer}",
                "an integer cannot be symbolic: choose between bit vectors (num2bv), or test the condition with == T"),
        };
        return new Failure($"the symbolic condition {Printing.BooleanPrinter.Print(m, condition)} cannot choose between {what}", site, hint);
    }
}
