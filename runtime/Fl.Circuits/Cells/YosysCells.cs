namespace Fl.Circuits;

/// <summary>Yosys's one-bit cells, such as $_AND_ and $_DFFE_PN0P_.</summary>
internal static class YosysCells
{
    public static bool Define(string name, PrimitiveCell cell)
    {
        if (name.Split('_') is not ["$", var kind, .. var rest, ""] || rest.Length > 1)
        {
            return false;
        }
        if (kind == "TBUF")
        {
            cell.Drive("Y", Direction.Output, cell["E"], cell["A"]);
            return true;
        }
        if (rest is [var letters])
        {
            return Storage(kind, letters, port => cell[port], cell.Graph) is { } latch && cell.Store("Q", latch);
        }
        return Function(kind, port => cell[port], cell.Graph) is { } value && cell.Output(kind == "FF" ? "Q" : "Y", value);
    }

    public static Signal? Function(string kind, Func<string, Signal> port, GateGraph graph) => kind switch
    {
        "BUF" or "NOT" => port("A").NegatedIf(kind == "NOT"),
        "AND" or "NAND" => graph.And(port("A"), port("B")).NegatedIf(kind == "NAND"),
        "OR" or "NOR" => graph.Or(port("A"), port("B")).NegatedIf(kind == "NOR"),
        "XOR" or "XNOR" => graph.Xor(port("A"), port("B")).NegatedIf(kind == "XNOR"),
        "ANDNOT" => graph.And(port("A"), !port("B")),
        "ORNOT" => graph.Or(port("A"), !port("B")),
        "MUX" or "NMUX" => graph.Choose(port("S"), port("B"), port("A")).NegatedIf(kind == "NMUX"),
        "MUX4" or "MUX8" or "MUX16" => Tree(kind == "MUX4" ? 2 : kind == "MUX8" ? 3 : 4, 'A', port, graph),
        "AOI3" => !graph.Or(graph.And(port("A"), port("B")), port("C")),
        "OAI3" => !graph.And(graph.Or(port("A"), port("B")), port("C")),
        "AOI4" => !graph.Or(graph.And(port("A"), port("B")), graph.And(port("C"), port("D"))),
        "OAI4" => !graph.And(graph.Or(port("A"), port("B")), graph.Or(port("C"), port("D"))),
        "FF" => graph.Previous(port("D")),
        _ => null,
    };

    // The data are A, B, C and so on, and the selects S, T, U and V, lowest first.
    private static Signal Tree(int selects, int first, Func<string, Signal> port, GateGraph graph)
    {
        Signal Half(int start) => Tree(selects - 1, start, port, graph);
        return selects == 0 ? port($"{(char)first}") : graph.Choose(port($"{(char)('S' + selects - 1)}"), Half(first + (1 << (selects - 1))), Half(first));
    }

    /// <summary>The letters give the polarity of each control in turn, and the value that a reset loads.</summary>
    public static Latch? Storage(string kind, string letters, Func<string, Signal> port, GateGraph graph)
    {
        // One name for each letter: V is the reset's value, and r a reset that waits for the clock.
        var roles = (kind, letters.Length) switch
        {
            ("DFF", 1) => "C",
            ("DFF", 3) => "CRV",
            ("DFFE", 2) => "CE",
            ("DFFE", 4) => "CRVE",
            ("DFFSR", 3) => "CSR",
            ("DFFSRE", 4) => "CSRE",
            ("ALDFF", 2) => "CL",
            ("ALDFFE", 3) => "CLE",
            ("SDFF", 3) => "CrV",
            ("SDFFE" or "SDFFCE", 4) => "CrVE",
            ("DLATCH", 1) => "E",
            ("DLATCH", 3) => "ERV",
            ("DLATCHSR", 3) => "ESR",
            ("SR", 2) => "SR",
            _ => null,
        };
        if (roles is null || roles.Where((role, at) => !(role == 'V' ? "01" : "NP").Contains(letters[at], StringComparison.Ordinal)).Any())
        {
            return null;
        }
        Signal Control(char role, Signal absent) => roles.IndexOf(role, StringComparison.Ordinal) is var at and >= 0
            ? port($"{char.ToUpperInvariant(role)}").NegatedIf(letters[at] == 'N')
            : absent;
        var (loadsOne, onEdge, clocked) = (letters.Contains('1', StringComparison.Ordinal), roles[0] == 'C', Control('r', Signal.Zero));
        var data = kind == "SR" ? Signal.X : graph.Choose(clocked, Signal.One.NegatedIf(!loadsOne), port("D"));
        return new Latch(data, onEdge ? Control('C', Signal.Zero) : Control('E', Signal.Zero), onEdge)
        {
            Enable = onEdge ? graph.Or(Control('E', Signal.One), kind == "SDFFE" ? clocked : Signal.Zero) : Signal.One,
            Reset = loadsOne ? Signal.Zero : Control('R', Signal.Zero),
            Set = loadsOne ? Control('R', Signal.Zero) : Control('S', Control('L', Signal.Zero)),
            SetValue = kind.StartsWith("ALDFF", StringComparison.Ordinal) ? port("AD") : Signal.One,
        };
    }
}
