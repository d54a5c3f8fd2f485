namespace Fl.Circuits.Vhdl;

/// <summary>A vector in GHDL's netlist.</summary>
internal sealed class RawNet(string name, int width)
{
    /// <summary>As GHDL spells it: the name of an input, or else those of a cell and of its output with a colon between them.</summary>
    public string Name { get; } = name;

    public int Width { get; } = width;

    /// <summary>Null for an input of the module.</summary>
    public RawCell? Driver { get; set; }

    public bool IsRead { get; set; }
}

internal sealed class RawCell(string kind, RawNet[] outputs)
{
    /// <summary>A gate such as <c>$and</c>, or the name of a module, which starts with a backslash.</summary>
    public string Kind { get; } = kind;

    public RawNet[] Outputs { get; } = outputs;

    /// <summary>Null for one that is not connected.</summary>
    public List<RawNet?> Inputs { get; } = [];

    public uint[] Parameters { get; init; } = [];

    public bool IsInstance => Kind[0] == '\\';

    public bool IsWire => Kind is "$signal" or "$isignal" or "$output" or "$ioutput" or "$inout" or "$iinout";

    public bool IsFlipFlop => Kind is "$dff" or "$idff" or "$adff" or "$iadff";

    /// <summary>Whether its outputs have nets before its inputs are known. Every loop passes through such a cell.</summary>
    public bool IsBoundary => IsInstance || IsWire || IsFlipFlop;

    public bool IsEdge => Kind is "$posedge" or "$negedge";

    /// <summary>Whether it is true only at an edge: it is one, or a conjunction with one.</summary>
    public bool IsPulse { get; set; }

    /// <summary>Whether an edge reaches it, other than through a boundary.</summary>
    public bool IsClocked { get; set; }
}

internal sealed record RawPort(string Name, int Width)
{
    /// <summary>What drives an output.</summary>
    public RawNet? Net { get; set; }

    /// <summary>Whether a line has said what drives it, or that nothing does. Those lines end a module.</summary>
    public bool IsStated { get; set; }
}

/// <summary>An entity with its generics fixed, or a component that is bound to none.</summary>
internal sealed class RawModule(string name)
{
    public string Name { get; } = name;

    public List<RawPort> Inputs { get; } = [];

    public List<RawPort> Outputs { get; } = [];

    public List<RawCell> Cells { get; } = [];

    public bool HasGenerics { get; set; }

    public bool IsBlackBox => Cells.Count == 0 && Outputs.TrueForAll(port => port.Net is null);

    /// <summary>Finds the cells that edges reach. False if a loop passes through no boundary.</summary>
    public bool MarkClocked()
    {
        var logic = Cells.FindAll(cell => !cell.IsBoundary);
        IEnumerable<RawCell> Sources(RawCell cell) => cell.Inputs.Select(net => net?.Driver).OfType<RawCell>().Where(source => !source.IsBoundary);
        var readers = logic.SelectMany(cell => Sources(cell).Select(source => (source, cell))).ToLookup(pair => pair.source, pair => pair.cell);
        var waiting = logic.ToDictionary(cell => cell, cell => Sources(cell).Count());
        var ready = logic.FindAll(cell => waiting[cell] == 0);
        for (var at = 0; at < ready.Count; at++)
        {
            var cell = ready[at];
            cell.IsPulse = cell.IsEdge || (cell.Kind == "$and" && Sources(cell).Any(source => source.IsPulse));
            cell.IsClocked = cell.IsEdge || Sources(cell).Any(source => source.IsClocked);
            ready.AddRange(readers[cell].Where(reader => --waiting[reader] == 0));
        }
        return ready.Count == logic.Count;
    }
}
