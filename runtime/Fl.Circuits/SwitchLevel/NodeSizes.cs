namespace Fl.Circuits;

/// <summary>Ranks the nodes of a component by capacitance. A node is larger than others only by a clear margin.</summary>
internal sealed class NodeSizes
{
    public const int NodesSummed = 3;

    private const int MostSizes = 4, NotStated = -1;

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
            (Sizes[node.Index], capacitances[node.Index]) = (size, 0);
        }
    }

    /// <summary>By node. Only the nodes of a component have a size; the others may be negative.</summary>
    public int[] Sizes { get; }

    public bool IsStated(Node node) => Sizes[node.Index] != NotStated;

    /// <summary>In femtofarads, or 0 if it is not known, or a stated size replaces it.</summary>
    public float CapacitanceOf(Node node) => capacitances[node.Index];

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
            var (capacitance, number) = ranked[at];
            if (at > 0 && size < MostSizes && capacitance > ratio * below)
            {
                MarkThreats(component, at, ++size);
            }
            Sizes[component.Nodes[number].Index] = size;
            component.Terminals[number] = component.Terminals[number] with { IsInferred = true };
        }
        for (var number = Component.FirstStored; number < component.EndOfStored; number++)
        {
            ref var size = ref Sizes[component.Nodes[number].Index];
            size = size == NotStated ? 1 : size;
            component.Terminals[number] = component.Terminals[number] with { Size = (short)size };
        }
    }

    private void MarkThreats(Component component, int firstOfSize, int size)
    {
        var together = 0.0;
        for (var at = 0; at < firstOfSize; at++)
        {
            var (capacitance, number) = ranked[at];
            together += capacitance;
            if (ratio * together >= ranked[firstOfSize].Capacitance)
            {
                component.Terminals[number] = component.Terminals[number] with { Threatens = (byte)(component.Terminals[number].Threatens | (1 << size)) };
            }
        }
    }
}
