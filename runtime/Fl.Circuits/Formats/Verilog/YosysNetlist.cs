using System.Globalization;
using System.Text.Json;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>Reads the flat netlist that Yosys wrote. Nets with a name in the source become nodes, and the others only gates.</summary>
internal sealed class YosysNetlist
{
    private const int NoPlace = -1;

    private readonly Module module;
    private readonly DisjointSets nets = new();
    private readonly Dictionary<int, Node> nodes = [];
    private readonly Dictionary<int, string?> sources = [];
    private readonly Dictionary<int, YosysCell> logic = [];
    private readonly Dictionary<int, Signal> values = [];

    private YosysNetlist(string name, string path) => module = new Module(name, new NetlistFile(path, default)[NoPlace]);

    public static Module Read(byte[] json, string path)
    {
        using var document = JsonDocument.Parse(json);
        var top = document.RootElement.GetProperty("modules").EnumerateObject().Where(module => YosysCell.Attribute(module.Value, "top") is not null).ToList();
        if (top is not [var only])
        {
            throw DiagnosticException.Error($"{path} defines no module with a body", new Location(path, 1, 1, 0, ""));
        }
        var netlist = new YosysNetlist(only.Name, path);
        netlist.Build(only.Value);
        return netlist.module;
    }

    private static string PathOf(JsonProperty item) => YosysCell.Attribute(item.Value, "hdlname")?.Replace(' ', '/') ?? item.Name;

    private static string BitName(string name, JsonElement wire, int bit, int width)
    {
        var offset = wire.TryGetProperty("offset", out var stated) ? stated.GetInt32() : 0;
        return width == 1 && offset == 0 ? name : string.Create(CultureInfo.InvariantCulture, $"{name}[{offset + (wire.TryGetProperty("upto", out _) ? width - 1 - bit : bit)}]");
    }

    private void Build(JsonElement top)
    {
        module.IsBlackBox = YosysCell.Attribute(top, "blackbox") is not null;
        module.Parameters = top.TryGetProperty("parameter_default_values", out var defaults) ? new(defaults.EnumerateObject().Select(parameter => parameter.Name), StringComparer.OrdinalIgnoreCase) : null;
        var cells = top.GetProperty("cells").EnumerateObject().Select(cell => new YosysCell(PathOf(cell), cell.Value)).ToList();
        foreach (var wire in cells.Where(IsWire))
        {
            nets.Join(wire.Ports["A"][0], wire.Ports["Y"][0]);
        }
        cells.RemoveAll(cell => IsWire(cell) || (cell.Type == "$_BUF_" && cell.Ports["A"][0] == YosysCell.Floating) || cell.Type is "$scopeinfo" or "$print");
        var wires = top.GetProperty("netnames").EnumerateObject().ToList();
        var ports = top.GetProperty("ports");
        foreach (var wire in wires.Where(wire => wire.Value.GetProperty("hide_name").GetInt32() == 0 && !IsScaffolding(wire.Name))
            .OrderBy(wire => ports.TryGetProperty(wire.Name, out _) ? -1 : PathOf(wire).Count('/')))
        {
            Name(wire);
        }
        foreach (var port in ports.EnumerateObject())
        {
            AddPort(port);
        }
        Connect(cells);
        foreach (var wire in wires)
        {
            Initialise(wire.Value);
        }
    }

    private static bool IsScaffolding(string wire) => wire.Contains("$func$", StringComparison.Ordinal) || (wire.Contains("flc_write", StringComparison.Ordinal) && wire.Contains(".flc_", StringComparison.Ordinal));

    private static bool IsWire(YosysCell cell) => cell.Type == "$_BUF_" && cell.Ports["A"][0] >= 0 && cell.Ports["Y"][0] >= 0;

    private void Name(JsonProperty wire)
    {
        var (bits, path) = (YosysCell.Bits(wire.Value.GetProperty("bits")), PathOf(wire));
        for (var bit = bits.Length - 1; bit >= 0; bit--)
        {
            var (net, name) = (nets.Find(bits[bit]), BitName(path, wire.Value, bit, bits.Length));
            if (module.Builder.Names.Find(name) >= 0)
            {
                throw DiagnosticException.Error($"two wires are both named \"{name}\"", YosysMessages.PlaceOf(YosysCell.Attribute(wire.Value, "src"))?.Location);
            }
            if (!nodes.TryGetValue(net, out var node))
            {
                (nodes[net], sources[net]) = (node = module.Net(name, NoPlace), YosysCell.Attribute(wire.Value, "src"));
            }
            module.TryAlias(name, node);
        }
    }

    private void AddPort(JsonProperty port)
    {
        var bits = YosysCell.Bits(port.Value.GetProperty("bits"));
        var direction = port.Value.GetProperty("direction").GetString() switch { "input" => Direction.Input, "output" => Direction.Output, _ => Direction.Both };
        for (var bit = bits.Length - 1; bit >= 0; bit--)
        {
            module.AddPort(BitName(port.Name, port.Value, bit, bits.Length), direction, direction == Direction.Input ? Undriven(bits[bit]) : NodeOf(bits[bit]), NoPlace, bit);
        }
    }

    private void Connect(List<YosysCell> cells)
    {
        // Whatever else drives a net, or joins it to a cell from a library, makes it a node, where two drivers are noticed.
        bool IsLogic(YosysCell cell) => cell.IsShift || cell.Words is [not ("TBUF" or "FF")];
        foreach (var cell in cells.Where(cell => !IsLogic(cell)))
        {
            foreach (var bit in cell.Ports.Where(port => cell.Words.Length == 0 || port.Key is "Q" or "Y").SelectMany(port => port.Value).Where(bit => bit >= 0))
            {
                NodeOf(bit);
            }
        }
        foreach (var cell in cells.Where(IsLogic))
        {
            foreach (var bit in cell.Ports["Y"].Where(bit => bit >= 0 && !logic.TryAdd(nets.Find(bit), cell)))
            {
                throw TwoDrivers(bit);
            }
        }
        foreach (var cell in cells.Where(cell => !IsLogic(cell)))
        {
            Add(cell);
        }
        foreach (var net in nodes.Keys.Where(logic.ContainsKey).ToList())
        {
            Evaluate(logic[net]);
        }
        foreach (var (net, node) in nodes.Where(pair => logic.ContainsKey(pair.Key)))
        {
            module.Assign(Undriven(net), values[net], NoPlace);
        }
    }

    private void Add(YosysCell cell)
    {
        Signal Port(string name) => (name == "D" && cell.Type == "$_DLATCH_P_" ? WithoutFeedback(cell.Ports[name][0], cell.Ports["Q"][0], 0, []) : null) ?? ValueOf(cell.Ports[name][0]);
        if (cell.Words is ["TBUF"])
        {
            var bit = cell.Ports["Y"][0];
            module.AddDriver(module.DriveOf(NodeOf(bit)) == Drive.ThreeState ? NodeOf(bit) : Undriven(bit), Drive.ThreeState, Port("E"), Port("A"), NoPlace);
        }
        else if (cell.Words is ["FF"])
        {
            module.Assign(Undriven(cell.Ports["Q"][0]), module.Graph.Previous(Port("D")), NoPlace);
        }
        else if (cell.Words is [var kind, var letters] && YosysCells.Storage(kind, letters, Port, module.Graph) is { } latch)
        {
            latch.Drive(module, Undriven(cell.Ports["Q"][0]), NoPlace);
        }
        else
        {
            module.Instances.Add(cell.Type[0] == '$' ? throw Unsupported(cell) : Instantiate(cell));
        }
    }

    /// <summary>A latch's data, with its stored value where multiplexers choose its output, so that they make no loop. Null if they never do.</summary>
    private Signal? WithoutFeedback(int bit, int output, int depth, Dictionary<int, Signal?> known)
    {
        var net = bit < 0 ? bit : nets.Find(bit);
        if (net == nets.Find(output))
        {
            return module.Graph.Previous(module[NodeOf(output)]);
        }
        if (depth < Limits.Nesting && (depth == 0 || !nodes.ContainsKey(net)) && logic.GetValueOrDefault(net) is { Type: "$_MUX_", Ports: var ports } && known.TryAdd(net, null))
        {
            var (low, high) = (WithoutFeedback(ports["A"][0], output, depth + 1, known), WithoutFeedback(ports["B"][0], output, depth + 1, known));
            known[net] = low is null && high is null ? null : module.Graph.Choose(ValueOf(ports["S"][0]), high ?? ValueOf(ports["B"][0]), low ?? ValueOf(ports["A"][0]));
        }
        return known.GetValueOrDefault(net);
    }

    private Instance Instantiate(YosysCell cell)
    {
        Node Net(int bit, string formal)
        {
            var node = bit >= 0 ? NodeOf(bit) : module.Net($"{cell.Name}/{formal}", NoPlace);
            if (bit < 0)
            {
                module.Assign(node, ValueOf(bit), NoPlace);
            }
            return node;
        }
        var formals = cell.Ports.SelectMany(port => port.Value.Select((bit, at) => (Name: port.Value.Length == 1 ? port.Key : $"{port.Key}[{at}]", Bit: bit, At: at)));
        return new Instance(cell.Name, cell.Type.TrimStart('\\'), YosysMessages.PlaceOf(YosysCell.Attribute(cell.Json, "src")) ?? module.Place)
        {
            Connections = [.. formals.Select(formal => new Connection(formal.Name, Net(formal.Bit, formal.Name), NoPlace, formal.At))],
            Parameters = cell.Json.GetProperty("parameters").EnumerateObject().ToDictionary(parameter => parameter.Name, parameter => $"'b{parameter.Value}"),
        };
    }

    private Signal ValueOf(int bit)
    {
        if (bit < 0)
        {
            return bit == YosysCell.Zero ? Signal.Zero : bit == YosysCell.One ? Signal.One : Signal.X;
        }
        var net = nets.Find(bit);
        if (Awaited(bit) is { } cell)
        {
            Evaluate(cell);
        }
        return nodes.TryGetValue(net, out var node) ? module[node] : values.GetValueOrDefault(net, Signal.X);
    }

    private YosysCell? Awaited(int bit) => bit >= 0 && nets.Find(bit) is var net && !nodes.ContainsKey(net) && !values.ContainsKey(net) ? logic.GetValueOrDefault(net) : null;

    // Depth first with a stack of its own, since a carry chain is as deep as it is long.
    private void Evaluate(YosysCell root)
    {
        var (stack, open) = (new Stack<YosysCell>([root]), new HashSet<YosysCell>());
        while (stack.TryPeek(out var cell))
        {
            if (open.Add(cell))
            {
                foreach (var bit in cell.Ports.Where(port => port.Key != "Y").SelectMany(port => port.Value))
                {
                    if (Awaited(bit) is { } earlier && open.Contains(earlier))
                    {
                        NodeOf(bit);
                    }
                    else if (Awaited(bit) is { } waiting)
                    {
                        stack.Push(waiting);
                    }
                }
                continue;
            }
            stack.Pop();
            var outputs = cell.Ports["Y"];
            if (!outputs.Any(bit => bit >= 0 && values.ContainsKey(nets.Find(bit))))
            {
                var results = cell.IsShift
                    ? cell.Shift(module.Graph, Array.ConvertAll(cell.Ports["A"], ValueOf), Array.ConvertAll(cell.Ports["B"], ValueOf))
                    : [YosysCells.Function(cell.Words[0], port => ValueOf(cell.Ports[port][0]), module.Graph) ?? throw Unsupported(cell)];
                foreach (var (bit, result) in outputs.Zip(results).Where(pair => pair.First >= 0))
                {
                    values[nets.Find(bit)] = result;
                }
            }
        }
    }

    private void Initialise(JsonElement wire)
    {
        var (bits, initial) = (YosysCell.Bits(wire.GetProperty("bits")), YosysCell.Attribute(wire, "init") ?? "");
        for (var bit = 0; bit < Math.Min(bits.Length, initial.Length); bit++)
        {
            if (initial[^(bit + 1)] is '0' or '1' && bits[bit] >= 0 && nodes.TryGetValue(nets.Find(bits[bit]), out var node))
            {
                module.Builder.InitialValues.Add(new InitialValue(node, initial[^(bit + 1)] == '1'));
            }
        }
    }

    private Node NodeOf(int bit)
    {
        var net = nets.Find(bit);
        return nodes.TryGetValue(net, out var node) ? node : nodes[net] = module.Net($"${net}", NoPlace);
    }

    private Node Undriven(int bit) => module.DriveOf(NodeOf(bit)) == Drive.None ? NodeOf(bit) : throw TwoDrivers(bit);

    private DiagnosticException TwoDrivers(int bit) =>
        DiagnosticException.Error($"\"{module.NameOf(NodeOf(bit))}\" has two drivers", YosysMessages.PlaceOf(sources.GetValueOrDefault(nets.Find(bit)))?.Location);

    private static DiagnosticException Unsupported(YosysCell cell) =>
        DiagnosticException.Error($"Yosys could not turn this {cell.Type} into gates", YosysMessages.PlaceOf(YosysCell.Attribute(cell.Json, "src"))?.Location);
}
