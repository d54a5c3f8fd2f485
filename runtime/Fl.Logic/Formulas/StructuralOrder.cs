using Fl.Bdd;

namespace Fl.Logic.Formulas;

/// <summary>
/// A variable order from a depth-first walk of a formula, deeper operands first, which puts variables that meet in the
/// logic side by side. It is no more than a guess, so it is tried in a manager of its own before anything adopts it.
/// </summary>
internal sealed class StructuralOrder(Excerpt excerpt)
{
    private readonly List<int> walk = Walk(excerpt.Network, excerpt.Outputs[0]);

    /// <summary>The variables, top first. Those that the walk meets last go on top, where a carry chain grows cheaply.</summary>
    public List<Variable> Variables
    {
        get
        {
            var byNode = excerpt.Network.Inputs.Zip(excerpt.Variables).ToDictionary();
            return [.. walk.Where(byNode.ContainsKey).Select(node => byNode[node]).Reverse()];
        }
    }

    /// <summary>Whether the formula's BDD can be built in this order within so many steps and bytes.</summary>
    public bool Suffices(long steps, long bytes, CancellationToken cancellation)
    {
        using var trial = new BddManager(new BddOptions { DynamicOrdering = false, MemoryLimit = bytes }) { Cancellation = cancellation };
        var network = excerpt.Network;
        var edges = new Edge[network.Count];
        try
        {
            foreach (var input in walk.Where(node => network[node].IsNone).Reverse())
            {
                edges[input] = trial.Literal(trial.NewVariable());
            }
            foreach (var node in walk.Where(node => !network[node].IsNone))
            {
                var gate = network[node];
                var left = (int)Math.Min(steps - trial.Steps - trial.LiveNodes, int.MaxValue);
                if (left <= 0 || !trial.TryCheapIte(Read(gate.Test), Read(gate.Then), Read(gate.Else), left, out edges[node]))
                {
                    return false;
                }
            }
            return true;
        }
        catch (BddMemoryException)
        {
            return false;
        }

        Edge Read(uint code) => new(edges[code >> 1].Bits ^ (code & 1));
    }

    /// <summary>The nodes in the order in which the walk leaves them.</summary>
    private static List<int> Walk(GateNetwork network, Wire output)
    {
        var depths = new int[network.Count];
        for (var node = 1; node < depths.Length; node++)
        {
            var gate = network[node];
            depths[node] = 1 + Math.Max(depths[gate.Test >> 1], Math.Max(depths[gate.Then >> 1], depths[gate.Else >> 1]));
        }
        var left = new List<int>();
        var path = new Stack<int>(output.IsConstant ? [] : [output.Node]);
        while (path.TryPeek(out var node))
        {
            var gate = network[node];
            var deepest = Deeper((int)(gate.Test >> 1), Deeper((int)(gate.Then >> 1), (int)(gate.Else >> 1)));
            if (depths[deepest] > 0)
            {
                path.Push(deepest);
                continue;
            }
            depths[path.Pop()] = 0;
            left.Add(node);
        }
        return left;

        int Deeper(int a, int b) => depths[a] >= depths[b] ? a : b;
    }
}
