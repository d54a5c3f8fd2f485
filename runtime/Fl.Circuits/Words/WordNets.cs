using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Which nets are one, what drives each, and which are nodes. A set of joined nets is known by its least member.</summary>
internal sealed class WordNets
{
    private const int None = -1;

    private readonly Module module;
    private readonly DisjointSets sets = new();
    private readonly WordCell?[] drivers;
    private readonly int[] nodes, constants, places;
    private readonly Dictionary<int, WordWire> contested = [];

    public WordNets(WordNetlist netlist, Module module)
    {
        this.module = module;
        (drivers, constants, places) = (new WordCell?[netlist.NetCount], new int[netlist.NetCount], new int[netlist.NetCount]);
        nodes = new int[netlist.NetCount];
        Array.Fill(nodes, None);
        FindContested(netlist);
        foreach (var (target, source) in netlist.Joins)
        {
            if (source >= 0 && !contested.ContainsKey(target))
            {
                RequireUncontested(source);
                sets.Join(target, source);
            }
        }
        netlist.Wires.ForEach(wire => Name(wire, netlist.Budget));
        foreach (var (name, net) in netlist.Aliases)
        {
            module.TryAlias(name, NodeOf(net));
        }
        foreach (var (target, source) in netlist.Joins)
        {
            if (source < 0 && !contested.ContainsKey(target))
            {
                constants[IsDriven(Find(target)) ? throw TwoDrivers(target) : Find(target)] = source;
            }
        }
        netlist.Cells.ForEach(Claim);
    }

    /// <summary>The net of each node, in the order in which they were made.</summary>
    public List<int> NetsOfNodes { get; } = [];

    public int Find(int net) => sets.Find(net);

    public bool IsNode(int net) => nodes[Find(net)] != None;

    public WordCell? DriverOf(int net) => drivers[Find(net)];

    /// <summary>Its place in its driver's output.</summary>
    public int BitOf(int net) => places[Find(net)];

    /// <summary>The constant that drives a net, or null. A variable that several procedures assign is X.</summary>
    public int? ConstantOf(int net) => contested.ContainsKey(net) ? Bit.Unknown : constants[Find(net)] is < 0 and var constant ? constant : null;

    /// <summary>A net's node, which is made if it has none.</summary>
    public Node NodeOf(int net) => IsNode(net) ? new Node(nodes[Find(net)]) : MakeNode(net, $"${Find(net)}");

    public void RequireUncontested(int net)
    {
        if (contested.Count > 0 && contested.TryGetValue(net, out var wire))
        {
            throw TwoDrivers(wire.NameOf(Array.IndexOf(wire.Nets, net)), wire.Source);
        }
    }

    public DiagnosticException TwoDrivers(int net) => TwoDrivers(module.NameOf(NodeOf(net)), module.Builder.Sources[NodeOf(net)]);

    private static DiagnosticException TwoDrivers(string name, SourceLine? source) =>
        DiagnosticException.Error($"\"{name}\" has two drivers", Place.Of(source)?.Location);

    private bool IsDriven(int set) => drivers[set] is not null || constants[set] < 0;

    private void FindContested(WordNetlist netlist)
    {
        var counts = new int[netlist.NetCount];
        netlist.Joins.ForEach(join => counts[join.Target]++);
        foreach (var cell in netlist.Cells)
        {
            foreach (var net in cell is WordDriver ? [] : cell.Output)
            {
                counts[Math.Max(net, 0)] += net < 0 ? 0 : 1;
            }
        }
        foreach (var wire in netlist.Wires.FindAll(wire => wire.IsVariable))
        {
            foreach (var net in Array.FindAll(wire.Nets, net => counts[net] > 1))
            {
                contested[net] = wire;
            }
        }
    }

    private void Name(WordWire wire, WordBudget budget)
    {
        budget.SpendNames(wire.IsHidden ? 0 : wire.Nets.Length);
        for (var bit = wire.Nets.Length - 1; bit >= 0 && !wire.IsHidden; bit--)
        {
            var (net, name, before) = (wire.Nets[bit], wire.NameOf(bit), module.Builder.Names.Count);
            if (IsNode(net))
            {
                module.TryAlias(name, NodeOf(net));
            }
            else
            {
                module.Builder.Sources[MakeNode(net, name)] = wire.Source;
            }
            if (module.Builder.Names.Count == before)
            {
                throw DiagnosticException.Error($"two wires are both named \"{name}\"", Place.Of(wire.Source)?.Location);
            }
        }
    }

    private Node MakeNode(int net, string name)
    {
        var node = module.Net(name, Place.Nowhere);
        nodes[Find(net)] = node.Index;
        NetsOfNodes.Add(net);
        return node;
    }

    private void Claim(WordCell cell)
    {
        for (var bit = 0; bit < cell.Output.Length; bit++)
        {
            var net = cell.Output[bit];
            if (net < 0 || contested.ContainsKey(net))
            {
                continue;
            }
            var set = Find(net);
            if (IsDriven(set) && !(cell is WordDriver && drivers[set] is WordDriver))
            {
                throw TwoDrivers(net);
            }
            (drivers[set], places[set]) = (cell, bit);
        }
    }
}
