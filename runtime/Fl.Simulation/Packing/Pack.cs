using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Fl.Simulation.Packing;

internal enum PackKind : byte
{
    Multiplexers,
    Carries,
    Rails,

    /// <summary>Its operand A is an address in a <see cref="Table"/>.</summary>
    Lookups,

    /// <summary>Multiplexers that borrow their delayed operand B from another pack, as the words of a memory do their data.</summary>
    Storage,

    Looped,
}

/// <summary>
/// Up to 32 gates side by side, with a copy of their operands. A word holds a four-valued value for each column: whether
/// it may be 1 in the upper half, and whether it may be 0 in the lower. So turning a word half round negates it.
/// </summary>
[StructLayout(LayoutKind.Sequential, Size = Words * sizeof(ulong))]
internal struct Pack
{
    public const int Width = 32;

    /// <summary>Its size in words, of which the operands are the first.</summary>
    public const int Words = 8;

    /// <summary>Both rails of column 0.</summary>
    public const ulong Column = (1UL << Width) | 1;

    private const ulong Lower = uint.MaxValue;

    public ulong A;
    public ulong B;
    public ulong C;
    public ulong Value;

    /// <summary>What is joined to the value from outside.</summary>
    public ulong Asserted;

    /// <summary>The columns that have changed since somebody cleared this.</summary>
    public uint Touched;

    /// <summary>The multiplexers that are Selects, or the carries that follow their neighbours.</summary>
    public uint Marked;

    /// <summary>The number of its table, or of the pack that it borrows from.</summary>
    public int Link;

    /// <summary>The routes to those that read it within a step.</summary>
    public Fanout Readers;

    public PackKind Kind;

    /// <summary>Its kind, as the inner loop sees it: that of a pack in a zero-delay loop is <see cref="PackKind.Looped"/>.</summary>
    public PackKind Plainly;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Not(ulong word) => BitOperations.RotateLeft(word, Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint ColumnsOf(ulong word) => (uint)(word | (word >> Width));

    public readonly ulong JoinRails() => (A & ~Lower) | (B >> Width);

    // A Select may also be 0 where its test is X, or where both its branches may be.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ulong Multiplex()
    {
        ulong mayBeOne = A >> Width, mayBeZero = A & Lower;
        var chosen = (B & (mayBeOne * Column)) | (C & (mayBeZero * Column));
        return (chosen | (((mayBeOne & mayBeZero) | (B & C)) & Marked)) & Asserted;
    }

    // With the lower rail complemented, And and Or work bit by bit. Column 0 follows nothing, so no carry crosses the halves.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly ulong Carry()
    {
        var generates = (A ^ Lower) | ((B ^ Lower) & (C ^ Lower));
        var propagates = (B ^ Lower) & (Marked * Column);
        var either = generates | propagates;
        var carriesIn = (either + generates) ^ either ^ generates;
        return (generates | (propagates & carriesIn)) ^ Lower;
    }
}
