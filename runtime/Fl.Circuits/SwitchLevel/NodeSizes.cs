namespace Fl.Circuits;

/// <summary>Ranks the nodes of a component by capacitance. A node is larger than others only by a clear margin.</summary>
internal sealed class NodeSizes
{
    private const int MostSizes = 4, NodesSummed = 3, NotStated = -1;

    private readonly float[] capacitances;
    private readonly float ratio;
    private readonly List<(float Capacitance, int Number)> ranked = [];

    public NodeSizes(Module top, ChannelGraph channels, SwitchOverrides overrides, float ratio)
    {
        (this.ratio, capacitances, Sizes) = (ratio, new float[top.Builder.NodeCount], new int[top.Builder.NodeCount]);
        Array.Fill(Sizes, NotStated);
        foreach (var (node, capacitance) in top.Switches!.Capacitances)
        {
            capacitances[node.Index] += capacitance;
        }
        foreach (var (node, capacitance) in top.Switches.Diffusions)
        {
            // Two transistors in series share one diffusion.
            var isShared = channels.At(node) is [var one, var other] && channels.Transistors[one].Channel == channels.Transistors[other].Channel;
            capacitances[node.Index] += isShared ? capacitance / 2 : capacitance;
        }
        foreach (var (node, size) in top.Switches.Sizes.Concat(overrides.Nodes("-size", top.Builder.Names)))
        {
            Sizes[node.Index] = size;
        }
    }

    /// <summary>By node. Only the nodes of a component have a size; the others may be negative.</summary>
    public int[] Sizes { get; }

    public bool IsStated(Node node) => Sizes[node.Index] != NotStated;

    public void Assign(Component component)
    {
        ranked.Clear();
        for (var number = Component.FirstStored; number < component.EndOfStored; number++)
        {
            if (component.Terminals[number].Part != Part.Output && !IsStated(component.Nodes[number]))
            {
                ranked.Add((capacitances[component.Nodes[number].Index], number));
            }
        }
        ranked.Sort();
        for (int at = 0, size = 1; at < ranked.Count; at++)
        {
            var below = 0f;
            for (var smaller = Math.Max(0, at - NodesSummed); smaller < at; smaller++)
            {
                below += ranked[smaller].Capacitance;
            }
            size += at > 0 && size < MostSizes && ranked[at].Capacitance > ratio * below ? 1 : 0;
            Sizes[component.Nodes[ranked[at].Number].Index] = size;
        }
        for (var number = Component.FirstStored; number < component.EndOfStored; number++)
        {
            ref var size = ref Sizes[component.Nodes[number].Index];
            size = size == NotStated ? 1 : size;
            component.Terminals[number] = component.Terminals[number] with { Size = (short)size };
        }
    }
}
