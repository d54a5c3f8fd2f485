using System.Text;

namespace Fl.Circuits;

internal enum Direction
{
    Input,
    Output,

    /// <summary>Either way, or not stated.</summary>
    Both,
}

/// <summary>One bit of a cell's interface.</summary>
internal sealed record CellPort(string Name, Direction Direction, Node Node)
{
    /// <summary>Its place in its vector, or -1 if the file declares none.</summary>
    public int FromRight { get; init; } = -1;

    /// <summary>The global net that has its name, in SPICE.</summary>
    public string? Global { get; init; }
}

/// <summary>What gives a node its value.</summary>
internal enum Drive : byte
{
    None,
    Input,
    Plain,

    /// <summary>Guarded drivers, one step late, and X when none is active.</summary>
    Bus,

    /// <summary>Guarded drivers, one step late; the value is kept when none is active.</summary>
    Register,

    /// <summary>A bus with no delay.</summary>
    ThreeState,
}

/// <summary>Drives a value while its guard holds. The guard is narrower than <paramref name="Active"/> where another driver overrides this one.</summary>
internal readonly record struct Driver(Node Node, Signal Guard, Signal Value, Signal Active);

/// <summary>One bit of an instance's port, and the net that it joins.</summary>
/// <param name="FromRight">Its place in the port's vector, if the using file does not know the vector's range.</param>
internal sealed record Connection(string Formal, Node Actual, int Offset, int FromRight = -1);

/// <summary>A use of a cell inside another.</summary>
internal sealed class Instance(string name, string cellName, Place place)
{
    public string Name { get; set; } = name;

    public string CellName { get; } = cellName;

    /// <summary>Its line, for a reader that knows no offsets. The file is read only if the place is asked for.</summary>
    public SourceLine? Source { get; init; }

    public Place Place => Place.Of(Source) ?? Origin;

    /// <summary>The place that the reader gave, which is cheap to ask for.</summary>
    public Place Origin { get; } = place;

    /// <summary>Set by the reader, or found by the linker.</summary>
    public Module? Cell { get; set; }

    public List<Connection>? Connections { get; set; }

    /// <summary>The net for each of the cell's ports in order, with index -1 for none. The linker makes it from the connections.</summary>
    public Node[]? Actuals { get; set; }

    /// <summary>The ports that the using file declares for the cell, which the definition must match.</summary>
    public List<CellPort>? Declared { get; set; }

    public Dictionary<string, string>? Parameters { get; set; }

    /// <summary>Whether its cell is declared with no body and no output, as a filler is. It then needs no definition.</summary>
    public bool IsInert { get; init; }
}

/// <summary>One cell of a hierarchy: its ports, its own gates and transistors, and its instances of other cells.</summary>
internal sealed class Module(string name, Place place, int expectedNodes = 8)
{
    private Drive[] drives = new Drive[expectedNodes];

    // Where a node is driven, or else first named.
    private int[] offsets = new int[expectedNodes];

    public string Name { get; } = name;

    public Place Place { get; } = place;

    public Design? Design { get; set; }

    public Dialect Dialect { get; init; }

    public bool IsBlackBox { get; set; }

    public bool UsesTop { get; set; }

    public CircuitBuilder Builder { get; } = new(expectedNodes);

    public GateGraph Graph => Builder.Graph;

    public List<CellPort> Ports { get; } = [];

    public List<Instance> Instances { get; } = [];

    public List<Driver> Drivers { get; } = [];

    public List<AsynchronousControl> Resets { get; } = [];

    /// <summary>Whether the format declares no ports, so that undriven nets are the inputs and unread ones the outputs.</summary>
    public bool InfersPorts { get; set; }

    /// <summary>The parameters that the cell's source declares. It was made with their defaults.</summary>
    public HashSet<string>? Parameters { get; set; }

    /// <summary>The load that each gate input puts on its net.</summary>
    public List<NodeFact<double>> Loads { get; } = [];

    public List<NodeFact<LoadedDelay>> LoadedDelays { get; } = [];

    /// <summary>The transistors, or null for a cell of gates.</summary>
    public SwitchNetlist? Switches { get; set; }

    /// <summary>The node of a name, made if it is new.</summary>
    public Node Net(ReadOnlySpan<byte> name, int offset)
    {
        var count = Builder.NodeCount;
        var node = Builder.Node(name);
        if (node.Index == count)
        {
            if (count == drives.Length)
            {
                Array.Resize(ref drives, (count * 2) + 8);
                Array.Resize(ref offsets, drives.Length);
            }
            offsets[count] = offset;
        }
        return node;
    }

    public Node Net(string name, int offset) => Net(Encoding.UTF8.GetBytes(name), offset);

    /// <summary>Gives a node one more name, unless another node has it.</summary>
    public bool TryAlias(string name, Node node) => Builder.Names.GetOrAdd(Encoding.UTF8.GetBytes(name), node.Index) == node.Index;

    public Signal this[Node node] => Builder.ValueOf(node);

    public Drive DriveOf(Node node) => drives[node.Index];

    public Place PlaceOf(Node node) => Place.File[offsets[node.Index]];

    /// <summary>A node's first name. It searches, so it is for messages.</summary>
    public string NameOf(Node node) => Builder.Names.StringAt(Builder.Names.Values.IndexOf(node.Index));

    public Node AddPort(string name, Direction direction, int offset, int fromRight = -1) => AddPort(name, direction, Net(name, offset), offset, fromRight);

    public Node AddPort(string name, Direction direction, Node node, int offset, int fromRight = -1)
    {
        if (direction == Direction.Input)
        {
            Claim(node, Drive.Input, Place.File[offset]);
        }
        Ports.Add(new CellPort(name, direction, node) { FromRight = fromRight });
        return node;
    }

    /// <summary>Gives a node the excitation that its transistors or its supply decide.</summary>
    public void Settle(Node node, Signal excitation)
    {
        drives[node.Index] = Drive.Plain;
        Builder.Excite(node, excitation);
    }

    /// <summary>Gives a node its one plain driver.</summary>
    public void Assign(Node node, Signal excitation, Place place)
    {
        Claim(node, Drive.Plain, place);
        Builder.Excite(node, excitation);
    }

    public void Assign(Node node, Signal excitation, int offset) => Assign(node, excitation, Place.File[offset]);

    public void AddDriver(Node node, Drive kind, Signal guard, Signal value, int offset)
    {
        Claim(node, kind, Place.File[offset]);
        Drivers.Add(new Driver(node, guard, value, guard));
    }

    /// <summary>Notes how a node is driven. Only guarded drivers of one kind may share a node.</summary>
    public void Claim(Node node, Drive kind, Place place)
    {
        var before = drives[node.Index];
        if (before != Drive.None && (before != kind || kind == Drive.Plain))
        {
            var earlier = offsets[node.Index] >= 0 && PlaceOf(node).Location is { } first ? $"the other is at {first}" : null;
            throw before == Drive.Input || kind == Drive.Input
                ? place.Error($"\"{NameOf(node)}\" is both an input and driven inside \"{Name}\"", earlier)
                : place.Error($"\"{NameOf(node)}\" has two drivers", earlier);
        }
        drives[node.Index] = kind;
        if (place.File == Place.File)
        {
            offsets[node.Index] = place.Offset;
        }
    }
}
