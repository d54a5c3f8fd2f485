namespace Fl.Circuits;

/// <summary>The common Xilinx primitives.</summary>
internal static class XilinxCells
{
    public static bool Define(string name, PrimitiveCell cell)
    {
        var graph = cell.Graph;
        switch (name)
        {
            case "GND":
                return cell.Output("G", Signal.Zero);
            case "VCC":
                return cell.Output("P", Signal.One);
            case "INV":
                return cell.Output("O", !cell["I"]);
            case "BUF" or "BUFG" or "BUFGP" or "BUFH" or "BUFIO" or "IBUF" or "IBUFG" or "OBUF":
                return cell.Output("O", cell["I"]);
            case "BUFGCE":
                var enabled = cell.Module.Net("enabled", Place.Nowhere);
                new Latch(cell["CE"], !cell["I"], onEdge: false).Drive(cell.Module, enabled, Place.Nowhere);
                return cell.Output("O", graph.And(cell["I"], cell.Module[enabled]));
            case "IBUFDS" or "IBUFGDS":
                return cell.Output("O", graph.Choose(graph.Xor(cell["I"], cell["IB"]), cell["I"], Signal.X));
            case ['L', 'U', 'T', >= '1' and <= '6', '_', 'L' or 'D']:
                var value = LookUp(cell, cell.Required("INIT", 1 << (name[3] - '0')), name[3] - '0');
                return cell.Output("LO", value) && (name[^1] == 'L' || cell.Output("O", value));
            case "OBUFT" or "BUFT":
                cell.Drive("O", Direction.Output, !cell["T"], cell["I"]);
                return true;
            case "IOBUF":
                return cell.Output("O", cell.Drive("IO", Direction.Both, !cell["T"], cell["I"]));
            case "MUXF5" or "MUXF6" or "MUXF7" or "MUXF8" or "MUXF9":
                return cell.Output("O", graph.Choose(cell["S"], cell["I1"], cell["I0"]));
            case "MUXCY" or "MUXCY_L":
                return cell.Output(name == "MUXCY" ? "O" : "LO", graph.Choose(cell["S"], cell["CI"], cell["DI"]));
            case "XORCY":
                return cell.Output("O", graph.Xor(cell["CI"], cell["LI"]));
            case "MULT_AND":
                return cell.Output("LO", graph.And(cell["I0"], cell["I1"]));
            case "CARRY4":
                return Carry(cell);
            case "LUT6_2":
                var table = cell.Required("INIT", 64);
                return cell.Output("O6", LookUp(cell, table, 6)) && cell.Output("O5", LookUp(cell, table.AsSpan(0, 32), 5));
            default:
                return Primitives.CountAfter("LUT", name) is <= 6 and { } inputs
                    ? cell.Output("O", LookUp(cell, cell.Required("INIT", 1 << inputs), inputs))
                    : Storage(name, cell);
        }
    }

    // A tree of exact multiplexers: an X on an input that does not matter leaves the output known, as in the device.
    private static Signal LookUp(PrimitiveCell cell, ReadOnlySpan<Signal> table, int inputs)
    {
        if (inputs == 0)
        {
            return table[0];
        }
        var (select, half) = (cell[$"I{inputs - 1}"], table.Length / 2);
        var (low, high) = (LookUp(cell, table[..half], inputs - 1), LookUp(cell, table[half..], inputs - 1));
        return low == high ? low : low.IsBinaryConstant && high.IsBinaryConstant ? select.NegatedIf(low == Signal.One) : cell.Graph.Choose(select, high, low);
    }

    private static bool Carry(PrimitiveCell cell)
    {
        var carry = cell.Graph.Or(cell["CI"], cell["CYINIT"]);
        for (var bit = 0; bit < 4; bit++)
        {
            cell.Output($"O[{bit}]", cell.Graph.Xor(cell[$"S[{bit}]"], carry));
            carry = cell.Graph.Choose(cell[$"S[{bit}]"], carry, cell[$"DI[{bit}]"]);
            cell.Output($"CO[{bit}]", carry);
        }
        return true;
    }

    // After FD or LD, letters name the controls: C clear, P preset, R and S their clocked kinds, E enable. _1 inverts the clock.
    private static bool Storage(string name, PrimitiveCell cell)
    {
        var inverted = name.EndsWith("_1", StringComparison.Ordinal);
        if ((inverted ? name[..^2] : name) is not ['F' or 'L', 'D', .. var letters]
            || letters.TrimEnd('E') is not ("" or "C" or "P" or "CP" or "R" or "S" or "RS") || (name[0] == 'L' && letters.AsSpan().ContainsAny('R', 'S')))
        {
            return false;
        }
        Signal Control(char letter, string port, Signal absent) => letters.Contains(letter, StringComparison.Ordinal) ? cell[port] : absent;
        var (graph, onEdge) = (cell.Graph, name[0] == 'F');
        var (reset, set) = (Control('R', "R", Signal.Zero), Control('S', "S", Signal.Zero));
        var latch = new Latch(graph.And(!reset, graph.Or(set, cell["D"])), cell[onEdge ? "C" : "G"].NegatedIf(inverted), onEdge)
        {
            Enable = graph.Or(Control('E', onEdge ? "CE" : "GE", Signal.One), graph.Or(reset, set)),
            Reset = Control('C', "CLR", Signal.Zero),
            Set = Control('P', "PRE", Signal.Zero),
        };
        return cell.Store("Q", latch, cell.Bits("INIT", 1)?[0]);
    }
}
