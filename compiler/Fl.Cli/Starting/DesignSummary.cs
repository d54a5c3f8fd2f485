using Fl.Circuits;
using Fl.Simulation.Explaining;
using Fl.Simulation.Safety;
using Fl.Simulation.Surveying;

namespace Fl.Cli.Starting;

/// <summary>The text of flc info.</summary>
internal static class DesignSummary
{
    private const int MostRegisters = 60;
    private const int Indent = 12;

    public static string Write(DesignSurvey survey, List<Level> resets)
    {
        var circuit = survey.Circuit;
        var registers = Names(survey.Registers.Where(DesignSurvey.IsWritten));
        string[] rest = registers.Count > MostRegisters ? [$"and {registers.Count - MostRegisters} more"] : [];
        var properties = Property.Of(circuit).CountBy(property => property.Kind).Select(kind => $"{kind.Value} {kind.Key.ToString().ToLowerInvariant()}");
        (string Title, IEnumerable<string> Items)[] rows =
        [
            ("design", [circuit.Name]),
            ("inputs", Names(circuit.Inputs)),
            ("outputs", Names(circuit.Outputs)),
            ("clocks", survey.Clocks),
            ("resets", resets.Select(reset => $"{reset.Node} (active {(reset.IsHigh ? "high" : "low")})")),
            ("registers", [.. registers.Take(MostRegisters), .. rest]),
            ("memories", survey.Memories.Select(Shape)),
            ("properties", properties),
            ("size", Sizes(survey)),
        ];
        static string Listed(IEnumerable<string> items) => Filled.Join(items.Select(Simulation.Printable.Of).DefaultIfEmpty("none"), Indent);
        return string.Concat(rows.Select(row => $"{row.Title,-Indent}{Listed(row.Items)}\n"));
    }

    private static string Shape(MemoryShape memory) => $"{memory.Name} ({Counted(memory.Words, "word", "words")} of {Counted(memory.Width, "bit", "bits")})";

    private static List<string> Names(IEnumerable<string> nodes) =>
        Bus.Group(nodes).ConvertAll(bus => bus.Bits.Count == 1 || bus.Bits[0].EndsWith(']') ? bus.Name : $"{bus.Bits[0]}..{bus.Bits[^1]}");

    private static IEnumerable<string> Sizes(DesignSurvey survey)
    {
        (int Count, string One, string Many)[] sizes =
        [
            (survey.Circuit.NodeCount, "node", "nodes"),
            (survey.GateCount, "gate", "gates"),
            (survey.StorageCounts.GetValueOrDefault(Storage.FlipFlop), "flip-flop", "flip-flops"),
            (survey.StorageCounts.GetValueOrDefault(Storage.Latch), "latch", "latches"),
            (survey.StorageCounts.GetValueOrDefault(Storage.Delay), "delay", "delays"),
        ];
        return sizes.Where(size => size.Count > 0).Select(size => Counted(size.Count, size.One, size.Many));
    }

    private static string Counted(int count, string one, string many) => $"{count:N0} {(count == 1 ? one : many)}";
}
