namespace Fl.Circuits.Verilog;

/// <summary>The RTLIL that Yosys wrote, with the facts about the source that it does not hold.</summary>
internal sealed record YosysOutput(string Text, bool IsSlang)
{
    /// <summary>Those of the top module, in order.</summary>
    public required string[] Ports { get; init; }

    public required string[] Parameters { get; init; }

    /// <summary>The names that a procedure assigns.</summary>
    public required HashSet<string> Variables { get; init; }

    /// <summary>The names that can only be those of functions and tasks.</summary>
    public required HashSet<string> Routines { get; init; }

    /// <summary>The names that may stand before a dot without leading out of a module, and the escaped names that hold a dot.</summary>
    public required HashSet<string> LocalNames { get; init; }

    /// <summary>The node's name of each property, by the number of its wire.</summary>
    public string[] Properties { get; init; } = [];

    /// <summary>The names of the properties that have no wire, none of which can be checked.</summary>
    public string[] Unplaced { get; init; } = [];

    /// <summary>The text of each <see cref="VerilogPrimitive"/>.</summary>
    public string[] Primitives { get; init; } = [];

    /// <summary>The modules that have no body and no output.</summary>
    public HashSet<string> Inert { get; init; } = [];

    public bool HasWeakDrivers { get; init; }

    public static YosysOutput Read(BinaryReader reader) => new(reader.ReadString(), reader.ReadBoolean())
    {
        Ports = YosysCache.ReadStrings(reader),
        Parameters = YosysCache.ReadStrings(reader),
        Variables = [.. YosysCache.ReadStrings(reader)],
        Routines = [.. YosysCache.ReadStrings(reader)],
        LocalNames = [.. YosysCache.ReadStrings(reader)],
        Properties = YosysCache.ReadStrings(reader),
        Unplaced = YosysCache.ReadStrings(reader),
        Primitives = YosysCache.ReadStrings(reader),
        Inert = [.. YosysCache.ReadStrings(reader)],
        HasWeakDrivers = reader.ReadBoolean(),
    };

    public void Write(BinaryWriter writer)
    {
        writer.Write(Text);
        writer.Write(IsSlang);
        IReadOnlyCollection<string>[] lists = [Ports, Parameters, Variables, Routines, LocalNames, Properties, Unplaced, Primitives, Inert];
        Array.ForEach(lists, names => YosysCache.WriteStrings(writer, names));
        writer.Write(HasWeakDrivers);
    }
}
