namespace Fl.Circuits;

/// <summary>A node's part in a static CMOS gate.</summary>
internal enum Part : byte
{
    None,

    /// <summary>Between the transistors of one gate's pull-up or pull-down, and joined to nothing else.</summary>
    Inside,

    /// <summary>An output that, for all binary inputs, has exactly one of its own pull-up and pull-down on. It never floats.</summary>
    Output,
}

/// <summary>
/// Finds the static gates of a network, whose outputs need no analysis of stored charge. From each node it gathers the
/// branches that are of one type and lead only to that type's supply, and tries them on every binary input. It accepts a
/// gate only if exactly one side conducts each time; one that it misses is merely analysed like any other network.
/// </summary>
internal sealed class StaticGates(ChannelGraph channels, Role[] roles)
{
    private const int MostTransistors = 48, MostInputs = 10;

    private static readonly ulong[] Columns =
        [0xAAAAAAAAAAAAAAAA, 0xCCCCCCCCCCCCCCCC, 0xF0F0F0F0F0F0F0F0, 0xFF00FF00FF00FF00, 0xFFFF0000FFFF0000, 0xFFFFFFFF00000000];

    // The output comes first.
    private readonly List<int> nodes = [], inputs = [];
    private readonly List<int> members = [];

    public Part[] Find()
    {
        var parts = new Part[roles.Length];
        for (var index = 0; index < roles.Length; index++)
        {
            if (roles[index] <= Role.Port && parts[index] == Part.None && Gather(new Node(index)) && IsComplementary())
            {
                foreach (var node in nodes)
                {
                    parts[node] = node == index ? Part.Output : Part.Inside;
                }
            }
        }
        return parts;
    }

    private bool Gather(Node output)
    {
        nodes.Clear();
        members.Clear();
        inputs.Clear();
        nodes.Add(output.Index);
        var branches = channels.At(output);
        foreach (var first in branches.Length <= MostTransistors ? branches : [])
        {
            var (nodeCount, memberCount) = (nodes.Count, members.Count);
            if (!members.Contains(first) && !GatherBranch(first, output))
            {
                nodes.RemoveRange(nodeCount, nodes.Count - nodeCount);
                members.RemoveRange(memberCount, members.Count - memberCount);
            }
        }
        foreach (var member in members)
        {
            if (!inputs.Contains(channels.Transistors[member].Gate.Index))
            {
                inputs.Add(channels.Transistors[member].Gate.Index);
            }
        }
        return members.Count > 1 && inputs.Count <= MostInputs;
    }

    // A branch belongs to the gate if it is all of one type, and leads from the output to that type's own supply and nowhere else.
    private bool GatherBranch(int first, Node output)
    {
        var (channel, next, start) = (channels.Transistors[first].Channel, nodes.Count, members.Count);
        var valid = Add(first, output, channel);
        for (; valid && next < nodes.Count; next++)
        {
            var node = new Node(nodes[next]);
            valid = channels.At(node).Length is > 1 and <= MostTransistors;
            foreach (var index in valid ? channels.At(node) : [])
            {
                valid = valid && (members.Contains(index) || Add(index, node, channel));
            }
        }
        for (var at = start; valid && at < members.Count; at++)
        {
            var transistor = channels.Transistors[members[at]];
            if (roles[transistor.Source.Index] >= Role.Power || roles[transistor.Drain.Index] >= Role.Power)
            {
                return true;
            }
        }
        return false;
    }

    private bool Add(int index, Node from, Channel channel)
    {
        var transistor = channels.Transistors[index];
        var far = transistor.Across(from).Index;
        members.Add(index);
        if (roles[far] == Role.Storage && !nodes.Contains(far))
        {
            nodes.Add(far);
        }
        return transistor.Channel == channel && transistor.IsSwitched && transistor.Conduction == Conduction.Usual && members.Count <= MostTransistors
            && (far == nodes[0] || roles[far] == Role.Storage || roles[far] == (channel == Channel.P ? Role.Power : Role.Ground));
    }

    private bool IsComplementary()
    {
        for (var block = 0; block < 1 << Math.Max(0, inputs.Count - Columns.Length); block++)
        {
            if (Pulls(Channel.P, block) != ~Pulls(Channel.N, block))
            {
                return false;
            }
        }
        return true;
    }

    /// <summary>64 rows of the truth table of "one type's transistors join the output to their supply".</summary>
    private ulong Pulls(Channel channel, int block)
    {
        // Slot 0 is the supply.
        Span<ulong> joined = stackalloc ulong[nodes.Count + 1];
        joined[0] = ulong.MaxValue;
        for (var changed = true; changed;)
        {
            changed = false;
            foreach (var member in members)
            {
                var transistor = channels.Transistors[member];
                if (transistor.Channel == channel)
                {
                    var input = inputs.IndexOf(transistor.Gate.Index);
                    var high = input < Columns.Length ? Columns[input] : (ulong)-((block >> (input - Columns.Length)) & 1);
                    var (one, other) = (nodes.IndexOf(transistor.Source.Index) + 1, nodes.IndexOf(transistor.Drain.Index) + 1);
                    var gained = (channel == Channel.N ? high : ~high) & (joined[one] ^ joined[other]);
                    joined[one] |= gained;
                    joined[other] |= gained;
                    changed |= gained != 0;
                }
            }
        }
        return joined[1];
    }
}
