using System.Globalization;
using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>Gives their meaning to the wires that <see cref="VerilogMonitors"/> added, once Yosys has elaborated them.</summary>
/// <param name="properties">By their numbers.</param>
internal sealed partial class RtlilMonitors(WordNetlist netlist, Property[] properties)
{
    private readonly HashSet<WordCell> replaced = [];

    private Dictionary<int, int> Sources => field ??= netlist.Joins.DistinctBy(join => join.Target).ToDictionary();

    private Dictionary<int, WordCell> Drivers =>
        field ??= netlist.Cells.SelectMany(cell => cell.Output.Select(net => (net, cell))).DistinctBy(pair => pair.net).ToDictionary();

    public static bool Concerns(RtlilWire wire) => wire.Name.Contains(MonitorNames.Prefix, StringComparison.Ordinal)
        || wire.Attributes.ContainsKey(MonitorNames.AnySequence) || wire.Attributes.ContainsKey(MonitorNames.AnyConstant);

    /// <param name="wires">Each with its full name.</param>
    /// <param name="unplaced">Properties that have no wire.</param>
    public void Add(IEnumerable<(RtlilWire Wire, string Path)> wires, IEnumerable<Property> unplaced)
    {
        foreach (var (wire, path) in wires.OrderBy(wire => wire.Path, StringComparer.Ordinal))
        {
            Add(wire, path);
        }
        foreach (var property in unplaced.Distinct())
        {
            Name(property.NodeName, Bit.Zero, null);
        }
        netlist.Cells.RemoveAll(replaced.Contains);
    }

    // A generate block with no name would only say which one it is, and the line does so better.
    [GeneratedRegex(@"(?<=^|[./])genblk\d+\.(?=(genblk\d+\.)*$)")]
    private static partial Regex UnnamedBlock();

    private void Add(RtlilWire wire, string path)
    {
        var at = path.LastIndexOf(MonitorNames.Prefix, StringComparison.Ordinal);
        var own = at < 0 ? "" : path[at..];
        var prefix = own.TrimEnd("0123456789".ToCharArray());
        if (wire.Attributes.ContainsKey(MonitorNames.AnySequence) && wire.Direction != Direction.Input)
        {
            netlist.FreeNets.AddRange(Enumerable.Reverse(wire.Nets));
        }
        else if (wire.Attributes.ContainsKey(MonitorNames.AnyConstant) && wire.Direction != Direction.Input)
        {
            netlist.Cells.Add(new WordStorage(wire.Nets, wire.Nets) { Clock = new Control(Bit.Zero), IsLatch = true, Source = wire.Source });
        }
        else if (prefix == MonitorNames.FirstStep)
        {
            netlist.Cells.Add(new WordStorage(wire.Nets, [Bit.Zero]));
            netlist.Initialise(wire.Nets, [Bit.One]);
        }
        else if (prefix is MonitorNames.Level or MonitorNames.Edge && int.TryParse(own.AsSpan(prefix.Length), CultureInfo.InvariantCulture, out var number))
        {
            var (kind, order, place, label) = properties[number];
            var property = new Property(kind, order, place, label) { Path = UnnamedBlock().Replace(path[..at], "") };
            var net = Name(property.NodeName, prefix == MonitorNames.Edge ? InputOf(wire, property) : wire.Nets[0], wire.Source);
            if (property.Kind != PropertyKind.Unsupported)
            {
                netlist.Aliases.Add((property.Alias, net));
            }
        }
    }

    private int Name(string name, int value, SourceLine? source, WordOperation operation = WordOperation.Copy)
    {
        var nets = netlist.NewNets(1);
        netlist.Cells.Add(new WordOperator(operation, nets) { A = [value], Source = source });
        netlist.Wires.Add(new WordWire(nets, _ => name, source));
        return nets[0];
    }

    /// <summary>Ties a flip-flop's output to what a fold starts from, and gives what it would take at the coming edge.</summary>
    private int InputOf(RtlilWire wire, Property property)
    {
        var (neutral, net) = (property.Kind == PropertyKind.Cover ? Bit.Zero : Bit.One, wire.Nets[0]);
        for (var seen = new HashSet<int>(); seen.Add(net) && Sources.TryGetValue(net, out var source);)
        {
            net = source;
        }

        // Yosys makes nothing of a statement that constants keep from being reached.
        if (net is Bit.Unknown || (net >= 0 && !Drivers.ContainsKey(net)))
        {
            return neutral;
        }
        if (Drivers.GetValueOrDefault(net) is not WordStorage { Output.Length: 1, IsLatch: false, Clock: { } clock } storage)
        {
            throw DiagnosticException.Error("Yosys made no plain flip-flop of this clocked assertion", Place.Of(wire.Source)?.Location);
        }
        replaced.Add(storage);
        netlist.Join([net], [neutral]);
        Name(property.ClockName, clock.Net, wire.Source, clock.IsActiveLow ? WordOperation.Not : WordOperation.Copy);
        var value = Choose(storage.Enable, storage.Data[0], neutral);
        value = storage.Load is [var load] ? Choose(load, storage.Loaded[0], value) : value;
        return storage.Clear is [var clear] ? Choose(clear, Bit.Zero, value) : value;
    }

    private int Choose(Control control, int then, int otherwise)
    {
        var nets = netlist.NewNets(1);
        var (low, high) = control.IsActiveLow ? (then, otherwise) : (otherwise, then);
        netlist.Cells.Add(new WordOperator(WordOperation.Choose, nets) { A = [low], B = [high], S = [control.Net] });
        return nets[0];
    }
}
