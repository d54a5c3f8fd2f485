using System.Text;

namespace Fl.Circuits;

/// <summary>Decides which nodes of a flat transistor netlist are supplies, inputs and ports.</summary>
internal sealed class NodeRoles(Module top, ChannelGraph channels, SwitchOverrides overrides)
{
    private readonly NameTable names = top.Builder.Names;

    public Role[] Roles { get; } = new Role[top.Builder.NodeCount];

    public Part[] Parts { get; private set; } = [];

    public bool HasInferredPorts { get; private set; }

    /// <summary>Whether a name is one that the designer gave at the top level, and not one that an extractor made up.</summary>
    public static bool IsLabel(ReadOnlySpan<byte> name) => !name.Contains((byte)'/') && name[^1] != '#';

    public void Settle()
    {
        var switches = top.Switches!;
        if (!switches.IsExplicit)
        {
            FindSupplies();
            MarkDeclaredPorts();
        }
        foreach (var (node, role) in switches.Roles)
        {
            Mark(node, role);
        }
        Override("-power", Role.Power);
        Override("-ground", Role.Ground);
        Override("-inputs", Role.Input);
        var named = Override("-ports", Role.Port);
        Parts = new StaticGates(channels, Roles).Find();
        if (!switches.IsExplicit)
        {
            InferPorts(named);
        }
        ListPorts();
    }

    private void FindSupplies()
    {
        for (var number = 0; number < names.Count; number++)
        {
            var name = names[number];
            if ((name.Length <= Supplies.LongestName || name[^1] == '!') && Supplies.RoleOf(Encoding.UTF8.GetString(name)) is { } role)
            {
                Mark(new Node(names.Values[number]), role);
            }
        }
    }

    private void MarkDeclaredPorts()
    {
        foreach (var (_, direction, node) in top.Ports)
        {
            var hasChannel = !channels.At(node).IsEmpty;
            var isInput = direction == Direction.Input || (direction == Direction.Both && !hasChannel);
            Mark(node, isInput ? Role.Input : hasChannel ? Role.Port : Role.Storage);
        }
        for (var index = 0; index < Roles.Length; index++)
        {
            if (top.DriveOf(new Node(index)) > Drive.Input)
            {
                // To the transistors, what a gate drives is a source.
                Roles[index] = Role.Input;
            }
        }
    }

    private void Mark(Node node, Role role)
    {
        ref var held = ref Roles[node.Index];
        if (held >= Role.Power && role >= Role.Power && held != role)
        {
            throw top.PlaceOf(node).Error($"\"{top.NameOf(node)}\" is joined to both power and ground");
        }
        held = role > held ? role : held;
    }

    private HashSet<Node> Override(string option, Role role)
    {
        var nodes = overrides.Nodes(option, names).Select(fact => fact.Node).ToHashSet();
        foreach (var node in nodes)
        {
            Roles[node.Index] = top.DriveOf(node) <= Drive.Input ? role
                : throw top.PlaceOf(node).Error($"{option} names \"{top.NameOf(node)}\", which a gate drives");
        }
        return nodes;
    }

    // A static gate's output is never free to be driven, so an antecedent that disagrees with it is a failure and not a source.
    private void InferPorts(HashSet<Node> named)
    {
        bool IsGateOutput(Node node) => Roles[node.Index] == Role.Port && Parts[node.Index] == Part.Output && !named.Contains(node);
        foreach (var port in top.Ports.Where(port => IsGateOutput(port.Node)))
        {
            Roles[port.Node.Index] = Role.Storage;
        }
        for (var number = 0; top.InfersPorts && number < names.Count; number++)
        {
            var node = new Node(names.Values[number]);
            if (Roles[node.Index] == Role.Storage && Parts[node.Index] == Part.None && IsLabel(names[number]))
            {
                Roles[node.Index] = channels.At(node).IsEmpty ? Role.Input : named.Count == 0 ? Role.Port : Role.Storage;
                HasInferredPorts |= Roles[node.Index] == Role.Port;
            }
        }
    }

    private void ListPorts()
    {
        var ports = top.Ports.ToList();
        var listed = ports.Select(port => port.Node).ToHashSet();
        for (var number = 0; number < names.Count; number++)
        {
            var node = new Node(names.Values[number]);
            var isPort = Roles[node.Index] is Role.Port or Role.Input
                ? top.DriveOf(node) <= Drive.Input
                : top.InfersPorts && Parts[node.Index] == Part.Output && IsLabel(names[number]);
            if (isPort && listed.Add(node))
            {
                ports.Add(new CellPort(names.StringAt(number), Direction.Both, node));
            }
        }
        top.Ports.Clear();
        foreach (var port in ports)
        {
            var (role, isGate) = (Roles[port.Node.Index], top.DriveOf(port.Node) > Drive.Input);
            if (role is Role.Input or Role.Port && !isGate)
            {
                top.Ports.Add(port with { Direction = Direction.Input });
            }
            if (role <= Role.Port || isGate)
            {
                top.Ports.Add(port with { Direction = Direction.Output });
            }
        }
    }
}
