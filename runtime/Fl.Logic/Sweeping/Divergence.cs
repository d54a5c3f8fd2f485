using System.Runtime.CompilerServices;
using Fl.Logic.Formulas;

namespace Fl.Logic.Sweeping;

/// <summary>The gates that lie in the cone of just one of two wires, down to the leaves where the cones meet.</summary>
internal sealed class Divergence(GateNetwork network)
{
    private const byte FromFirst = 1, FromSecond = 2, FromBoth = 3;

    /// <summary>The nodes reached and not yet looked at, in ascending order.</summary>
    private readonly List<int> frontier = [];

    /// <summary>By node, which cones reach it, while it is on the frontier.</summary>
    private byte[] sides = [];

    /// <summary>In descending order.</summary>
    public List<int> Gates { get; } = [];

    public List<int> Leaves { get; } = [];

    /// <summary>Finds them. Past so many gates, whatever has been reached is a leaf.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(Wire a, Wire b, int mostGates)
    {
        if (sides.Length < network.Count)
        {
            sides = new byte[2 * network.Count];
        }
        Leaves.Clear();
        Gates.Clear();
        Reach(a.Code, FromFirst);
        Reach(b.Code, FromSecond);
        while (frontier.Count > 0)
        {
            var node = frontier[^1];
            var (side, gate) = (sides[node], network[node]);
            frontier.RemoveAt(frontier.Count - 1);
            sides[node] = 0;
            if (side == FromBoth || gate.IsNone || Gates.Count == mostGates)
            {
                Leaves.Add(node);
                continue;
            }
            Gates.Add(node);
            Reach(gate.Test, side);
            Reach(gate.Then, side);
            Reach(gate.Else, side);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reach(uint code, byte side)
    {
        var node = (int)(code >> 1);
        if (node == 0)
        {
            return;
        }
        if (sides[node] == 0)
        {
            frontier.Insert(~frontier.BinarySearch(node), node);
        }
        sides[node] |= side;
    }
}
