using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Fl.Runtime.Evaluation;

/// <summary>
/// Any FL value, or a thunk. All have one shape, so that a thunk turns into its result in place and leaves no
/// indirection. A constructor with more than two fields keeps the later ones in a chain of pairs, as a tuple does.
/// Once evaluated, a value never changes.
/// </summary>
public unsafe class Value
{
    public static readonly Value True = new() { Word = Words.True };
    public static readonly Value False = new() { Word = Words.False };
    public static readonly Value Nil = new() { Word = Words.Nil };
    public static readonly Value Unit = new() { Word = Words.Unit };

    private const int SharedBelowZero = 16;
    private const int SharedIntegers = 528;
    private static readonly Value[] Integers = MakeSharedIntegers();

    /// <summary>See <see cref="Words"/>.</summary>
    public long Word;

    /// <summary>The first field or capture. In a string, big integer, symbolic Boolean or opaque value it is no Value, but the payload.</summary>
    public Value A = null!;

    public Value B = null!;

    public bool IsSmall { [MethodImpl(AggressiveInlining)] get => (Word & 3) == 1; }

    public Integer Integer { [MethodImpl(AggressiveInlining)] get => new(Word >> 2, A); }

    /// <summary>The integer, where <see cref="IsSmall"/> is known to hold.</summary>
    public Integer SmallInteger { [MethodImpl(AggressiveInlining)] get => new(Word >> 2, null); }

    public string Text { [MethodImpl(AggressiveInlining)] get => Unsafe.As<string>(A); }

    internal long Kind => IsSmall ? 1 : Word & Words.KindMask;

    internal object Payload => Unsafe.As<object>(A);

    [MethodImpl(AggressiveInlining)]
    public static Value Of(bool value) => value ? True : False;

    [MethodImpl(AggressiveInlining)]
    public static Value Of(Integer value) => value.Big is not null ? OfBig(value.Big)
        : (ulong)(value.Small + SharedBelowZero) < SharedIntegers ? Integers[value.Small + SharedBelowZero] : new() { Word = (value.Small << 2) | 1 };

    [MethodImpl(AggressiveInlining)]
    public static Value Of(string value) => new() { Word = Words.Text, A = Unsafe.As<Value>(value) };

    /// <summary>An integer, written into the thunk that waits for it, if there is one.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Value Of(Value? into, Integer value)
    {
        if (value.Big is not null || into is null)
        {
            return Of(value);
        }
        into.Word = (value.Small << 2) | 1;
        into.A = null!;
        into.B = null!;
        return into;
    }

    /// <summary>A constructor, written into the thunk that waits for it, if there is one.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Value Of(Value? into, long word, Value? a, Value? b)
    {
        into ??= new();
        into.Word = word;
        into.A = a!;
        into.B = b!;
        return into;
    }

    /// <summary>Allocates out of line, for code that runs once and should be quick to compile.</summary>
    [MethodImpl(NoInlining)]
    public static Value Make(long word, Value? a, Value? b) => new() { Word = word, A = a!, B = b! };

    /// <summary>The word of a thunk whose code takes the machine, the thunk and two captures.</summary>
    [MethodImpl(AggressiveInlining)]
    public static long Thunk(delegate*<Machine, Value?, Value, Value, Value> code) => (long)code;

    // Every 64-bit calling convention lets code ignore its last register arguments.
    [MethodImpl(AggressiveInlining)]
    public static long Thunk(delegate*<Machine, Value?, Value, Value> code) => (long)code;

    [MethodImpl(AggressiveInlining)]
    public static long Thunk(delegate*<Machine, Value?, Value> code) => (long)code;

    [MethodImpl(AggressiveInlining)]
    public void Force(Machine m)
    {
        if ((Word & 1) == 0 && m.Start(this) is var result && result != this)
        {
            Become(result);
        }
    }

    [MethodImpl(NoInlining)]
    internal void Become(Value result)
    {
        Word = result.Word;
        A = result.A;
        B = result.B;
    }

    internal static Value Pair(Value first, Value second) => new() { Word = Words.Pair, A = first, B = second };

    internal static Value Cons(Value head, Value tail) => new() { Word = Words.Cons, A = head, B = tail };

    internal static Value Tuple(params ReadOnlySpan<Value> items) => items.Length == 1 ? items[0] : Pair(items[0], Tuple(items[1..]));

    internal static Value Wrapping(long word, object payload) => new() { Word = word, A = Unsafe.As<Value>(payload) };

    internal static Value List<T>(IReadOnlyList<T> items, Func<T, Value> convert)
    {
        var list = Nil;
        for (var i = items.Count - 1; i >= 0; i--)
        {
            list = Cons(convert(items[i]), list);
        }
        return list;
    }

    /// <summary>This value, evaluated to its outermost constructor.</summary>
    internal Value Forced(Machine m)
    {
        Force(m);
        return this;
    }

    /// <summary>The elements of a list, each evaluated to its outermost constructor before the next is looked for.</summary>
    internal List<Value> Items(Machine m)
    {
        var items = new List<Value>();
        for (var list = Forced(m); list.Word == Words.Cons; list = list.B.Forced(m))
        {
            m.Tick();
            items.Add(list.A.Forced(m));
        }
        return items;
    }

    /// <summary>Lets go of the captures that do not fit in <see cref="A"/> and <see cref="B"/>.</summary>
    internal virtual void Release()
    {
    }

    private static Value[] MakeSharedIntegers()
    {
        var integers = new Value[SharedIntegers];
        for (var i = 0; i < integers.Length; i++)
        {
            integers[i] = new Value { Word = ((long)(i - SharedBelowZero) << 2) | 1 };
        }
        return integers;
    }

    private static Value OfBig(object big) => Wrapping(Words.BigInteger, big);
}
