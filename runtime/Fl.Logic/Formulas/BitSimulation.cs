using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Fl.Logic.Formulas;

/// <summary>Evaluates a network on many assignments at once, one to a bit.</summary>
internal static class BitSimulation
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Read(ulong[] values, uint code) => values[code >> 1] ^ (0 - (ulong)(code & 1));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<ulong> Read(Vector256<ulong>[] values, uint code) => values[code >> 1] ^ Vector256.Create(0 - (ulong)(code & 1));

    /// <summary>Fills in the gates' values, by node, from those of the inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(GateNetwork network, ulong[] values)
    {
        var gates = network.Gates;
        for (var node = 1; node < gates.Length; node++)
        {
            var gate = gates[node];
            if (!gate.IsNone)
            {
                var test = Read(values, gate.Test);
                values[node] = (test & Read(values, gate.Then)) | (~test & Read(values, gate.Else));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Run(GateNetwork network, Vector256<ulong>[] values)
    {
        var gates = network.Gates;
        for (var node = 1; node < gates.Length; node++)
        {
            var gate = gates[node];
            if (!gate.IsNone)
            {
                values[node] = Vector256.ConditionalSelect(Read(values, gate.Test), Read(values, gate.Then), Read(values, gate.Else));
            }
        }
    }

    /// <summary>The inputs of one simulated assignment that makes a wire true, or null if none does.</summary>
    public static bool[]? Satisfying(GateNetwork network, Vector256<ulong>[] values, Wire wire)
    {
        var shown = Read(values, wire.Code);
        for (var lane = 0; lane < Vector256<ulong>.Count; lane++)
        {
            if (shown[lane] != 0)
            {
                var bit = BitOperations.TrailingZeroCount(shown[lane]);
                return [.. network.Inputs.Select(input => ((values[input][lane] >> bit) & 1) != 0)];
            }
        }
        return null;
    }
}
