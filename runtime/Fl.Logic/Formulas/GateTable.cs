using System.Runtime.CompilerServices;

namespace Fl.Logic.Formulas;

/// <summary>
/// If-then-else on three codes, whose low bit negates and of which 0 is false. In normal form the else-branch is not
/// negated and only it may be constant, which makes a conjunction. The default is no gate at all.
/// </summary>
internal readonly record struct Ite(uint Test, uint Then, uint Else)
{
    public bool IsNone => Test == 0;

    public bool IsAnd => Else == 0;

    public bool IsXor => (Then ^ Else) == 1;

    /// <summary>Gives the normal form and whether that is negated, or else no gate and the code of the whole result.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Ite Normalise(uint test, uint then, uint otherwise, out uint signOrResult)
    {
        if ((test & 1) != 0)
        {
            (test, then, otherwise) = (test ^ 1, otherwise, then);
        }
        then = (then ^ test) <= 1 ? then ^ test ^ 1 : then;
        otherwise = (otherwise ^ test) <= 1 ? otherwise ^ test : otherwise;
        if (test == 0 || then == otherwise)
        {
            signOrResult = otherwise;
            return default;
        }
        if (then <= 1)
        {
            (test, then, otherwise) = (test ^ 1, otherwise, then);
        }

        // One form for a function and its negation, so that the two rails of a binary value share a gate.
        var sign = signOrResult = otherwise & 1;
        (then, otherwise) = (then ^ sign, otherwise ^ sign);
        if (then <= 1)
        {
            signOrResult = test ^ sign;
            return default;
        }
        if (otherwise == 0 && then < test)
        {
            return new Ite(then, test, 0);
        }
        return (then ^ otherwise) == 1 && otherwise < test ? new Ite(otherwise, test ^ 1, test) : new Ite(test, then, otherwise);
    }
}

/// <summary>Gates in order of creation, with an index that finds each by its operands.</summary>
internal sealed class GateTable
{
    private Ite[] gates = new Ite[16];

    /// <summary>Open addressing over one more than each gate's number; at most half full.</summary>
    private int[] slots = new int[32];

    public int Count { get; private set; }

    public int Capacity => gates.Length;

    /// <summary>A gate. After writing one, call <see cref="Reindex"/>.</summary>
    public ref Ite this[int index] => ref gates[index];

    public ReadOnlySpan<Ite> All => gates.AsSpan(0, Count);

    /// <summary>The number of a gate, which is added if it is new. No gate at all is always new.</summary>
    public int Add(Ite gate)
    {
        if (Count == gates.Length)
        {
            Array.Resize(ref gates, Count * 2);
            slots = new int[Count * 4];
            Reindex(Count);
        }
        if (!gate.IsNone)
        {
            ref var slot = ref SlotOf(gate);
            if (slot != 0)
            {
                return slot - 1;
            }
            slot = Count + 1;
        }
        gates[Count] = gate;
        return Count++;
    }

    /// <summary>Keeps the first so many gates, and finds them by the operands that they have now.</summary>
    public void Reindex(int count)
    {
        Count = count;
        Array.Clear(slots);
        for (var i = 0; i < count; i++)
        {
            if (!gates[i].IsNone)
            {
                SlotOf(gates[i]) = i + 1;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref int SlotOf(Ite gate)
    {
        var hash = ((((ulong)gate.Test << 32) | gate.Then) * 0x9E3779B97F4A7C15) + (gate.Else * 0xD6E8FEB86659FD93);
        var mask = slots.Length - 1;
        for (var place = (int)(hash >> 33) & mask; ; place = (place + 1) & mask)
        {
            ref var slot = ref slots[place];
            if (slot == 0)
            {
                return ref slot;
            }
            ref var known = ref gates[slot - 1];
            if (known.Test == gate.Test && known.Then == gate.Then && known.Else == gate.Else)
            {
                return ref slot;
            }
        }
    }
}
