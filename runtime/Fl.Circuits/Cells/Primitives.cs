using System.Globalization;

namespace Fl.Circuits;

/// <summary>The cells that netlists use without defining them. One is recognised by its name and its ports together.</summary>
internal sealed class Primitives
{
    private readonly Dictionary<string, Module?> made = [];

    public Module? Find(Instance instance)
    {
        var ports = instance.Declared?.ConvertAll(port => port.Name) ?? instance.Connections?.ConvertAll(connection => connection.Formal) ?? [];
        var parameters = instance.Parameters?.Where(pair => IsFunctional(pair.Key)).Select(pair => $"{pair.Key}={pair.Value}") ?? [];
        var key = string.Join('\n', [instance.CellName, .. ports, .. parameters]);
        if (!made.TryGetValue(key, out var module))
        {
            var cell = new PrimitiveCell(instance);
            var name = instance.CellName.ToUpperInvariant();
            var known = ports.Contains("out") ? DefineLgSynth(name, cell)
                : (name, ports) is ("GND" or "VCC", ["Y"]) ? cell.Output("Y", Signal.One.NegatedIf(name == "GND"))
                : DefineItc(name, cell) || XilinxCells.Define(name, cell) || YosysCells.Define(name, cell);
            made[key] = module = known && cell.HasPorts(ports) ? cell.Module : null;
        }
        return module;
    }

    /// <summary>The count in a name such as AND3, if the name is the prefix and a count.</summary>
    public static int? CountAfter(string prefix, string name)
    {
        var digits = name.StartsWith(prefix, StringComparison.Ordinal) ? name.AsSpan(prefix.Length) : [];
        return int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var count) && count is > 0 and <= 4096 ? count : null;
    }

    public static bool IsFunctional(string parameter) =>
        parameter.Equals("INIT", StringComparison.OrdinalIgnoreCase) || parameter.EndsWith("_INVERTED", StringComparison.OrdinalIgnoreCase);

    private static bool DefineLgSynth(string name, PrimitiveCell cell)
    {
        switch (name)
        {
            case "TRUE" or "FALSE" or "DC":
                return cell.Output("out", name == "DC" ? Signal.X : Signal.One.NegatedIf(name == "FALSE"));
            case "INV" or "BUF":
                return cell.Output("out", cell["in"].NegatedIf(name == "INV"));
            case "MUX2":
                return cell.Output("out", cell.Graph.Choose(cell["sel"], cell["in1"], cell["in0"]));
            case "DFF":
                return cell.Store("out", new Latch(cell["in"], cell["clk"], onEdge: true));
            default:
                return Gate(name, cell, index => $"in{index}") is { } value && cell.Output("out", value);
        }
    }

    private static bool DefineItc(string name, PrimitiveCell cell)
    {
        if (name == "FLIP_FLOP_D_RESET")
        {
            return cell.Store("Q", new Latch(cell["D"], cell["CK"], onEdge: true) { Reset = cell["RESET"] });
        }
        if (name is "LOGIC_0" or "LOGIC_1")
        {
            return cell.Output("O", Signal.One.NegatedIf(name == "LOGIC_0"));
        }
        if (name is not [.., _, '_', 'G', 'A', 'T', 'E'])
        {
            return false;
        }
        var value = name == "INV_GATE" ? !cell["I1"] : Gate(char.IsAsciiDigit(name[^6]) ? name[..^5] : name[..^5] + "2", cell, index => $"I{index + 1}");
        return value is not null && cell.Output("O", value.Value);
    }

    private static Signal? Gate(string name, PrimitiveCell cell, Func<int, string> port)
    {
        foreach (var kind in (string[])["AND", "NAND", "OR", "NOR", "XOR", "XNOR"])
        {
            if (CountAfter(kind, name) is { } count)
            {
                Func<Signal, Signal, Signal> combine = kind[0] == 'X' ? cell.Graph.Xor : kind[^1] == 'D' ? cell.Graph.And : cell.Graph.Or;
                return Enumerable.Range(0, count).Select(index => cell[port(index)]).Aggregate(combine).NegatedIf(kind is "NAND" or "NOR" or "XNOR");
            }
        }
        return null;
    }
}
