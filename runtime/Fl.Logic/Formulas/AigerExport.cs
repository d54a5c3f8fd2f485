using System.Text;

namespace Fl.Logic.Formulas;

/// <summary>A network with registers: the wire that each takes next, by the number of its input. All start at 0.</summary>
internal sealed record Latches(IReadOnlyList<(int Input, Wire Next)> All)
{
    public static Latches None { get; } = new([]);
}

/// <summary>Writes a network with one output as binary AIGER, for another tool to judge.</summary>
internal sealed class AigerExport
{
    private readonly List<(uint Left, uint Right)> ands = [];
    private readonly uint[] literals;
    private readonly int sources;

    private AigerExport(GateNetwork network, List<int> sourceOrder)
    {
        literals = new uint[network.Count];
        sources = sourceOrder.Count;
        for (var i = 0; i < sources; i++)
        {
            literals[network.Inputs[sourceOrder[i]]] = 2 * (uint)(i + 1);
        }
        for (var node = 1; node < network.Count; node++)
        {
            if (network[node] is { IsNone: false } gate)
            {
                var whenTrue = And(Read(gate.Test), Read(gate.Then));
                literals[node] = gate.IsAnd ? whenTrue : And(whenTrue ^ 1, And(Read(gate.Test) ^ 1, Read(gate.Else)) ^ 1) ^ 1;
            }
        }
    }

    /// <param name="nameOf">The name of an input of the network, by its number.</param>
    public static void Write(Stream stream, GateNetwork network, Wire output, Latches latches, Func<int, string> nameOf)
    {
        var stored = latches.All.Select(latch => latch.Input).ToList();
        var free = Enumerable.Range(0, network.Inputs.Count).Except(stored).ToList();
        var export = new AigerExport(network, [.. free, .. stored]);
        var ands = export.ands;
        WriteLine(stream, $"aig {export.sources + ands.Count} {free.Count} {stored.Count} 1 {ands.Count}");
        foreach (var wire in latches.All.Select(latch => latch.Next).Append(output))
        {
            WriteLine(stream, $"{export.Read(wire.Code)}");
        }
        for (var i = 0; i < ands.Count; i++)
        {
            WriteNumber(stream, (2 * (uint)(export.sources + i + 1)) - ands[i].Left);
            WriteNumber(stream, ands[i].Left - ands[i].Right);
        }
        for (var i = 0; i < free.Count; i++)
        {
            WriteLine(stream, $"i{i} {Symbol(nameOf(free[i]))}");
        }
        for (var i = 0; i < stored.Count; i++)
        {
            WriteLine(stream, $"l{i} {Symbol(nameOf(stored[i]))}");
        }
    }

    // A symbol ends with its line.
    private static string Symbol(string name) => name.Length == 0 ? "_" : string.Concat(name.Select(letter => char.IsControl(letter) ? '_' : letter));

    private static void WriteLine(Stream stream, string line) => stream.Write(Encoding.UTF8.GetBytes(line + "\n"));

    private static void WriteNumber(Stream stream, uint number)
    {
        for (; number >= 0x80; number >>= 7)
        {
            stream.WriteByte((byte)(number | 0x80));
        }
        stream.WriteByte((byte)number);
    }

    private uint Read(uint code) => literals[code >> 1] ^ (code & 1);

    private uint And(uint a, uint b)
    {
        ands.Add((Math.Max(a, b), Math.Min(a, b)));
        return 2 * (uint)(sources + ands.Count);
    }
}
