using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Fl.Logic.Formulas;

namespace Fl.Logic.Sweeping;

/// <summary>
/// Proves two wires equal by truth tables over the nodes where their cones meet. Synthesis rewrites a few gates at a
/// time, so this settles most pairs for far less than a SAT call. Tables that differ prove nothing, since the nodes
/// where the cones meet need not be independent.
/// </summary>
internal sealed class LocalTables(GateNetwork network)
{
    private const int MostGates = 48, MostLeaves = 12, LeavesInOneTable = 8;

    private static readonly Vector256<ulong>[] Columns =
    [
        Vector256.Create(0xAAAA_AAAA_AAAA_AAAA), Vector256.Create(0xCCCC_CCCC_CCCC_CCCC), Vector256.Create(0xF0F0_F0F0_F0F0_F0F0),
        Vector256.Create(0xFF00_FF00_FF00_FF00), Vector256.Create(0xFFFF_0000_FFFF_0000), Vector256.Create(0xFFFF_FFFF_0000_0000),
        Vector256.Create(0, ulong.MaxValue, 0, ulong.MaxValue), Vector256.Create(0, 0, ulong.MaxValue, ulong.MaxValue),
    ];

    private readonly Divergence divergence = new(network);
    private readonly Vector256<ulong>[] tables = new Vector256<ulong>[MostGates + MostLeaves + 1];

    /// <summary>By node, its place in <see cref="tables"/>.</summary>
    private int[] places = [];

    public bool ProveEqual(Wire a, Wire b)
    {
        if (places.Length < network.Count)
        {
            places = new int[2 * network.Count];
        }
        divergence.Find(a, b, MostGates);
        return divergence.Leaves.Count <= MostLeaves && TablesAgree(a, b, divergence.Leaves, divergence.Gates);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TablesAgree(Wire a, Wire b, List<int> leaves, List<int> gates)
    {
        for (var part = 0; part < 1 << Math.Max(0, leaves.Count - LeavesInOneTable); part++)
        {
            var next = 1;
            for (var i = 0; i < leaves.Count; i++)
            {
                places[leaves[i]] = next;
                tables[next++] = i < LeavesInOneTable ? Columns[i] : Vector256.Create(0 - (ulong)((part >> (i - LeavesInOneTable)) & 1));
            }
            for (var i = gates.Count - 1; i >= 0; i--)
            {
                var gate = network[gates[i]];
                places[gates[i]] = next;
                tables[next++] = Vector256.ConditionalSelect(Read(gate.Test), Read(gate.Then), Read(gate.Else));
            }
            if (Read(a.Code) != Read(b.Code))
            {
                return false;
            }
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<ulong> Read(uint code) => tables[places[code >> 1]] ^ Vector256.Create(0 - (ulong)(code & 1));
}
