namespace Fl.Circuits;

/// <summary>A vector that the source names.</summary>
/// <param name="NameOf">The name of each bit.</param>
internal sealed record WordWire(int[] Nets, Func<int, string> NameOf, SourceLine? Source)
{
    /// <summary>
    /// Whether procedures assign it. Such a variable keeps its value where its logic chooses the variable itself,
    /// and several procedures may assign one that nothing reads.
    /// </summary>
    public bool IsVariable { get; init; }

    /// <summary>Whether it is the reader's own business, so that its nets get no names.</summary>
    public bool IsHidden { get; init; }
}

/// <summary>A use of a cell that the netlist does not define.</summary>
internal sealed record WordInstance(string Name, string CellName, Dictionary<string, int[]> Ports, Dictionary<string, string> Parameters, SourceLine? Source)
{
    public bool IsInert { get; init; }
}

/// <summary>A flat netlist of word-level cells, as a synthesis front end gives it. <see cref="WordExpander"/> makes gates of it.</summary>
internal sealed class WordNetlist(string name, string path, WordBudget budget)
{
    public string Name { get; } = name;

    public string Path { get; } = path;

    public WordBudget Budget { get; } = budget;

    public Dialect Dialect { get; init; }

    public int NetCount { get; private set; }

    /// <summary>A net's first name here is its node's own.</summary>
    public List<WordWire> Wires { get; } = [];

    /// <summary>Further names for nets that have one. A name that is taken is passed over.</summary>
    public List<(string Name, int Net)> Aliases { get; } = [];

    /// <summary>Each is also among the wires.</summary>
    public List<(WordWire Wire, Direction Direction)> Ports { get; } = [];

    public List<WordCell> Cells { get; } = [];

    /// <summary>Each makes one net of two, or drives a net with a constant.</summary>
    public List<(int Target, int Source)> Joins { get; } = [];

    public List<WordInstance> Instances { get; } = [];

    public List<(int Net, bool Value)> InitialValues { get; } = [];

    /// <summary>Inputs that are no ports of the source.</summary>
    public List<int> FreeNets { get; } = [];

    public int[] NewNets(long count)
    {
        Budget.SpendNets(count);
        var nets = new int[count];
        for (var at = 0; at < nets.Length; at++)
        {
            nets[at] = NetCount++;
        }
        return nets;
    }

    public void Join(int[] targets, int[] sources)
    {
        for (var at = 0; at < targets.Length; at++)
        {
            if (targets[at] >= 0 && sources[at] != Bit.Floating)
            {
                Joins.Add((targets[at], sources[at]));
            }
        }
    }

    /// <summary>Adds a memory whose writes are all known. With none it is a table of constants.</summary>
    public void AddMemory(WordMemory memory, int[] contents)
    {
        if (memory.Writes.Count == 0)
        {
            Join(memory.Output, contents);
            return;
        }
        Cells.Add(memory);
        Initialise(memory.Output, contents);
    }

    public void Initialise(int[] nets, int[] values)
    {
        for (var at = 0; at < Math.Min(nets.Length, values.Length); at++)
        {
            if (values[at] is Bit.Zero or Bit.One)
            {
                InitialValues.Add((nets[at], values[at] == Bit.One));
            }
        }
    }
}
