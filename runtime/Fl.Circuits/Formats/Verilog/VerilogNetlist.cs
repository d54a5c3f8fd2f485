using System.Globalization;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>Makes a module of the flat netlist that Yosys wrote, with the names of the source, which are the same on both routes.</summary>
internal sealed class VerilogNetlist
{
    private readonly RtlilModule rtlil;
    private readonly WordNetlist netlist;
    private readonly bool isSlang;
    private readonly HashSet<string> instances = [];
    private readonly List<(int Depth, string Path, WordWire Wire)> named = [];
    private Module? module;

    public VerilogNetlist(YosysOutput output, string path, LoadContext context)
    {
        (Output, isSlang, rtlil) = (output, output.IsSlang, new RtlilModule(output.Text, path, context));
        netlist = rtlil.Netlist;
        if (!isSlang)
        {
            VerilogPorts.Check(rtlil);
        }
        FindInstances();
        AddWires();
        AddMemories();
        AddCells(context.Cancellation);
        netlist.Wires.AddRange(named.OrderBy(wire => wire.Depth).ThenBy(wire => wire.Path, StringComparer.Ordinal).Select(wire => wire.Wire));
        var monitored = rtlil.Wires.Where(wire => wire.IsPublic && RtlilMonitors.Concerns(wire)).Select(wire => (wire, PathOf(ScopesOf(wire)).Path));
        Property[] Parsed(string[] names) => Array.ConvertAll(names, name => Property.Parse(name)!);
        new RtlilMonitors(netlist, Parsed(output.Properties)).Add(monitored, Parsed(output.Unplaced));
    }

    public YosysOutput Output { get; }

    public bool HasInstances => netlist.Instances.Count > 0;

    public Module Expand()
    {
        module ??= WordExpander.Expand(netlist);
        module.IsBlackBox = rtlil.IsBlackBox;
        module.Parameters = new(Output.Parameters.Concat(rtlil.Parameters), StringComparer.OrdinalIgnoreCase);
        return module;
    }

    private static string[] ScopesOf(RtlilItem item) => item.Attributes.TryGetValue("hdlname", out var path) ? path.Split(' ') : [item.Name];

    private static string BitName(string path, RtlilWire wire, int bit) => wire is { Width: 1, Offset: 0 } ? path
        : string.Create(CultureInfo.InvariantCulture, $"{path}[{wire.Offset + (wire.IsAscending ? wire.Width - 1 - bit : bit)}]");

    private void FindInstances()
    {
        foreach (var scopes in rtlil.Wires.Where(wire => wire.IsPublic).Select(ScopesOf))
        {
            if (scopes.Length > 1 && (!isSlang || scopes[^1] == SlangText.ScopeMark))
            {
                instances.Add(string.Join(' ', scopes[..^1]));
            }
        }
    }

    // An instance is followed by a slash, and any other scope by a dot.
    private (string Path, bool IsInRoutine) PathOf(string[] scopes)
    {
        var (path, key, isInRoutine) = (scopes[0], scopes[0], false);
        for (var at = 1; at < scopes.Length; at++)
        {
            var isInstance = !isSlang || instances.Contains(key);
            isInRoutine |= !isInstance && Output.Routines.Contains(scopes[at - 1]);
            (path, key) = ($"{path}{(isInstance ? '/' : '.')}{scopes[at]}", $"{key} {scopes[at]}");
        }
        return (path, isInRoutine);
    }

    private static SlangType? TypeOf(RtlilWire wire, string[] scopes) =>
        wire.Attributes.TryGetValue(SlangText.TypeAttribute + scopes[^1], out var spelled)
            && SlangType.Parse(spelled) is { } type && type.Width == wire.Nets.Length ? type : null;

    private void AddWires()
    {
        var order = Output.Ports.Index().DistinctBy(port => port.Item).ToDictionary(port => port.Item, port => port.Index);
        var ports = new List<(int Place, WordWire Wire, Direction Direction)>();
        foreach (var wire in rtlil.Wires)
        {
            if (wire.Attributes.TryGetValue("init", out var initial) && initial is [>= '0' and <= '9' or '-', ..])
            {
                netlist.Initialise(wire.Nets, RtlilModule.Constant(initial));
            }
            if (!wire.IsPublic)
            {
                continue;
            }
            var scopes = ScopesOf(wire);
            RefuseReachingName(wire, scopes);
            var added = Name(wire, scopes, TypeOf(wire, scopes), wire.Nets, keepsRange: true);
            if (wire.Direction is { } direction)
            {
                ports.Add((isSlang ? order.GetValueOrDefault(scopes[0]) : wire.PortNumber, added, direction));
            }
        }
        netlist.Ports.AddRange(ports.OrderBy(port => port.Place).Select(port => (port.Wire, port.Direction)));
    }

    // Yosys's own parser makes a new wire of one bit for a name that leads out of its module.
    private void RefuseReachingName(RtlilWire wire, string[] scopes)
    {
        var name = scopes[^1];
        var isSuspect = !isSlang && wire.Width == 1 && !Output.LocalNames.Contains(name);
        for (var dot = name.IndexOf('.', StringComparison.Ordinal); isSuspect && dot > 0; dot = name.IndexOf('.', dot + 1))
        {
            var head = name[..dot].Split('[')[0];
            var isBlock = Output.LocalNames.Contains(head) || head.StartsWith("genblk", StringComparison.Ordinal);
            var isOutside = dot == name.IndexOf('.', StringComparison.Ordinal) && !isBlock;
            if (!IsScaffolding(name) && (isOutside || instances.Contains(string.Join(' ', [.. scopes[..^1], name[..dot]]))))
            {
                var place = Place.Of(wire.Source)?.Location;
                throw DiagnosticException.Error($"this Yosys cannot follow \"{name}\" into another module", place, YosysProgram.NewerHint);
            }
        }
    }

    private static bool IsScaffolding(string name) => name.Contains("$func$", StringComparison.Ordinal)
        || name.Contains(MonitorNames.Prefix, StringComparison.Ordinal)
        || name is SlangText.ScopeMark or VerilogAssertions.Unknown
        || (name.Contains("flc_write", StringComparison.Ordinal) && name.Contains(".flc_", StringComparison.Ordinal));

    private WordWire Name(RtlilWire wire, string[] scopes, SlangType? type, int[] nets, bool keepsRange, Func<int, string>? nameOf = null)
    {
        var (path, isInRoutine) = PathOf(scopes);
        nameOf ??= type is null or { IsVector: true } ? bit => BitName(path, wire, bit) : bit => SlangNames.NameOf(path, type, bit, keepsRange);
        var own = scopes[^1][(scopes[^1].LastIndexOf('.') + 1)..].Split('[')[0];
        var added = new WordWire(nets, nameOf, wire.Source)
        {
            IsHidden = wire.Direction is null && (isInRoutine || IsScaffolding(scopes[^1])),
            IsVariable = isInRoutine || Output.Variables.Contains(own),
        };
        named.Add((wire.Direction is null ? path.Count('/') : -1, path, added));
        if (type is not null && !added.IsHidden)
        {
            SlangNames.AddAliases(path, type, nets, keepsRange, netlist);
        }
        return added;
    }

    private void AddMemories()
    {
        var ports = rtlil.Cells.Where(RtlilMemories.IsPort).ToLookup(cell => cell.Parameters["MEMID"].TrimStart('\\'));
        foreach (var declared in rtlil.Memories)
        {
            var memory = RtlilMemories.Add(declared, ports[declared.Name], isSlang && declared.IsPublic, netlist);
            if (!declared.IsPublic || !ports.Contains(declared.Name))
            {
                continue;
            }
            var (scopes, width) = (ScopesOf(declared), declared.Width);
            if (TypeOf(declared, scopes) is { IsUnpacked: true } type)
            {
                // The older route makes registers of a memory whose every write has a constant address, and those keep their range.
                var isSplit = memory.Writes.Count > 0 && memory.Writes.TrueForAll(write => Array.TrueForAll(write.Address.Bits, bit => bit < 0));
                var nets = type.Left >= type.Right ? declared.Nets : [.. declared.Nets.Chunk(width).Reverse().SelectMany(word => word)];
                Name(declared, scopes, type, nets, isSplit);
                continue;
            }
            var path = PathOf(scopes).Path;
            Name(declared, scopes, null, declared.Nets, keepsRange: false, bit =>
                string.Create(CultureInfo.InvariantCulture, $"{path}[{declared.Offset + (bit / width)}]{(width == 1 ? "" : $"[{bit % width}]")}"));
        }
    }

    private void AddCells(CancellationToken cancellation)
    {
        var tables = Output.Primitives.Select(VerilogPrimitive.Parse)
            .ToDictionary(primitive => $"\\{primitive.Name}", primitive => new Lazy<TransitionTable>(() => primitive.Table(cancellation)));
        var lastOfSource = LastCellOfSource();
        foreach (var cell in rtlil.Cells)
        {
            if (cell.Type == "$buf")
            {
                var isUnassigned = NumberOf(cell) > lastOfSource && Array.TrueForAll(cell["A"], bit => bit == Bit.Unknown);
                netlist.Join(isUnassigned ? [] : cell["Y"], cell["A"]);
            }
            else if (tables.TryGetValue(cell.Type, out var table))
            {
                AddPrimitive(cell, table.Value);
            }
            else if (cell.Type[0] == '\\')
            {
                var parameters = cell.Parameters.ToDictionary(parameter => parameter.Key, parameter => Literal(parameter.Value));
                netlist.Instances.Add(new WordInstance(PathOf(ScopesOf(cell)).Path, cell.Type[1..], cell.Ports, parameters, cell.Source)
                {
                    IsInert = Output.Inert.Contains(cell.Type[1..]),
                });
            }
            else if (!RtlilMemories.IsPort(cell) && cell.Type is not ("$scopeinfo" or "$print"))
            {
                netlist.Cells.Add(RtlilCells.Translate(cell));
            }
        }
    }

    // A terminal that is given a vector takes its lowest bit.
    private void AddPrimitive(RtlilCell cell, TransitionTable table)
    {
        int Terminal(int port) => cell.Ports.GetValueOrDefault($"i{port}") is [var lowest, ..] ? lowest : Bit.Unknown;
        netlist.Cells.Add(new WordTable(Terminal(0), [.. Enumerable.Range(1, table.Inputs).Select(Terminal)], table) { Source = cell.Source });
    }

    private static string Literal(string value) => value[0] == '"' ? value
        : "'b" + string.Concat(Enumerable.Reverse(RtlilModule.Constant(value)).Select(bit => bit == Bit.Zero ? '0' : bit == Bit.One ? '1' : 'x'));

    private static int NumberOf(RtlilCell cell) =>
        int.TryParse(cell.Name.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : -1;

    // After the last line of the top module, slang ties to x each variable that nothing assigns. Those are to count as undriven.
    private int LastCellOfSource()
    {
        var mark = rtlil.Wires.Find(wire => wire.Name == SlangText.ScopeMark)?.Nets[0];
        return rtlil.Cells.Find(cell => cell.Type == "$buf" && cell["Y"] is [var only] && only == mark) is { } last ? NumberOf(last) : int.MaxValue;
    }
}
