using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>What every writer needs.</summary>
internal static class Export
{
    public static DiagnosticException CannotExpress(string format, string what) =>
        DiagnosticException.Error($"{format} cannot express {what}", hint: "convert to .exe, which keeps everything");

    /// <summary>How many live gates read each gate; 0 for one that no node depends on.</summary>
    public static int[] Readers(Circuit circuit)
    {
        var (readers, pending) = (new int[circuit.Gates.Length], new Stack<int>(circuit.Parts.NodeGates));
        while (pending.TryPop(out var index))
        {
            for (var operand = 0; operand < circuit.Gates[index].Arity; operand++)
            {
                var read = circuit.Gates[index][operand].Gate;
                if (readers[read]++ == 0 && circuit.Gates[read].Operation != Operation.Node)
                {
                    pending.Push(read);
                }
            }
        }
        return readers;
    }
}
