namespace Fl.Runtime.Evaluation;

/// <summary>
/// The encodings of <see cref="Value.Word"/>. An even word is the address of a thunk's code. A word that ends in
/// binary 01 is a 62-bit integer. Otherwise the low byte is a kind, and the rest belongs to that kind.
/// </summary>
public static class Words
{
    /// <summary>A thunk that is being evaluated.</summary>
    public const long BlackHole = 0;

    public const long KindMask = 0xFF;
    public const long DataKind = 3;
    public const long BooleanKind = 7;
    public const long Text = 11;
    public const long BigInteger = 15;
    public const long FunctionKind = 19;
    public const long Opaque = 23;

    public const long False = BooleanKind;
    public const long True = BooleanKind | 0x100;
    public const long Symbolic = BooleanKind | 0x200;

    public const long Unit = DataKind;
    public const long Pair = DataKind | 0x100;
    public const long Nil = DataKind | 0x200;
    public const long Cons = DataKind | 0x300;

    /// <summary>A numbered gap in constant data, which is filled before FL sees it.</summary>
    internal const long Hole = DataKind | -0x100;

    /// <summary>The word of a concrete type's constructor, numbered from 0.</summary>
    public static long Constructor(int index) => DataKind | ((index + 4L) << 8);
}
