using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Fl.Runtime.Evaluation;

/// <summary>
/// Function values. The word holds the code's address and its arity, which is at most four so that every call fits in
/// registers. The methods are optimised from their first call, because only then are their last calls jumps.
/// NoInlining would turn those back into calls.
/// </summary>
public static unsafe class Functions
{
    [MethodImpl(AggressiveInlining)]
    public static long Word(delegate*<Machine, Value, Value, Value> code) => ((long)code << 16) | 0x100 | Words.FunctionKind;

    [MethodImpl(AggressiveInlining)]
    public static long Word(delegate*<Machine, Value, Value, Value, Value> code) => ((long)code << 16) | 0x200 | Words.FunctionKind;

    [MethodImpl(AggressiveInlining)]
    public static long Word(delegate*<Machine, Value, Value, Value, Value, Value> code) => ((long)code << 16) | 0x300 | Words.FunctionKind;

    [MethodImpl(AggressiveInlining)]
    public static long Word(delegate*<Machine, Value, Value, Value, Value, Value, Value> code) => ((long)code << 16) | 0x400 | Words.FunctionKind;

    [MethodImpl(AggressiveOptimization)]
    public static Value Apply(Machine m, Value f, Value a)
    {
        f.Force(m);
        return Arity(f) == 1 ? ((delegate*<Machine, Value, Value, Value>)(f.Word >>> 16))(m, f, a) : Partial(f, a);
    }

    [MethodImpl(AggressiveOptimization)]
    public static Value Apply(Machine m, Value f, Value a, Value b)
    {
        f.Force(m);
        if (Arity(f) == 2)
        {
            return ((delegate*<Machine, Value, Value, Value, Value>)(f.Word >>> 16))(m, f, a, b);
        }
        return Apply(m, Apply(m, f, a), b);
    }

    [MethodImpl(AggressiveOptimization)]
    public static Value Apply(Machine m, Value f, Value a, Value b, Value c)
    {
        f.Force(m);
        if (Arity(f) == 3)
        {
            return ((delegate*<Machine, Value, Value, Value, Value, Value>)(f.Word >>> 16))(m, f, a, b, c);
        }
        return Apply(m, Apply(m, f, a), b, c);
    }

    [MethodImpl(AggressiveOptimization)]
    public static Value Apply(Machine m, Value f, Value a, Value b, Value c, Value d)
    {
        f.Force(m);
        if (Arity(f) == 4)
        {
            return ((delegate*<Machine, Value, Value, Value, Value, Value, Value>)(f.Word >>> 16))(m, f, a, b, c, d);
        }
        return Apply(m, Apply(m, f, a), b, c, d);
    }

    /// <summary>The code of a thunk that applies its first capture to its second.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static Value Applying(Machine m, Value? into, Value f, Value a) => Apply(m, f, a);

    /// <summary>Marks a call that must take no stack. The compiler replaces the mark by the IL prefix.</summary>
    public static T Tail<T>(T result) => result;

    [MethodImpl(AggressiveInlining)]
    private static int Arity(Value f) => (byte)(f.Word >> 8);

    private static Value Partial(Value f, Value a) =>
        new() { Word = Arity(f) switch { 2 => Word(&Lacking1), 3 => Word(&Lacking2), _ => Word(&Lacking3) }, A = f, B = a };

    [MethodImpl(AggressiveOptimization)]
    private static Value Lacking1(Machine m, Value self, Value b) => Apply(m, self.A, self.B, b);

    [MethodImpl(AggressiveOptimization)]
    private static Value Lacking2(Machine m, Value self, Value b, Value c) => Apply(m, self.A, self.B, b, c);

    [MethodImpl(AggressiveOptimization)]
    private static Value Lacking3(Machine m, Value self, Value b, Value c, Value d) => Apply(m, self.A, self.B, b, c, d);
}
