namespace Fl.Circuits;

/// <summary>Gives the bits of one memory their excitations.</summary>
internal sealed class WordWrites(Module module, WordLogic logic)
{
    private readonly List<List<WritePort>> clocks = [];
    private readonly List<WritePort> ports = [];

    private GateGraph Graph => module.Graph;

    public void Add(Signal clock, Signal[] selects, Signal[] data, Signal[] enable, bool[] overrides)
    {
        var port = new WritePort(ports.Count, clock, selects, data, enable, overrides);
        ports.Add(port);
        if (clocks.Find(same => same[0].Clock == clock) is { } known)
        {
            known.Add(port);
        }
        else
        {
            clocks.Add([port]);
        }
    }

    public void Drive(Node node, int word, int bit)
    {
        if (clocks is [var only])
        {
            var (isWritten, value) = Written(only, module[node], word, bit);
            new Latch(value, only[0].Clock, onEdge: true) { Enable = isWritten }.Drive(module, node, Place.Nowhere);
            return;
        }

        // Writes on the edges of two clocks at once are a race.
        var (next, loads) = (Graph.Previous(module[node]), Signal.Zero);
        foreach (var same in clocks)
        {
            var (isWritten, value) = Written(same, module[node], word, bit);
            var fires = Graph.And(Graph.And(Graph.Previous(!same[0].Clock), same[0].Clock), Graph.Previous(isWritten));
            next = Graph.Choose(fires, Raced(loads, Graph.Previous(value), next), next);
            loads = Graph.Or(loads, fires);
        }
        module.Assign(node, next, Place.Nowhere);
        module.Builder.Registers.Add(new Register(node, !loads));
    }

    private Signal Raced(Signal isRace, Signal value, Signal other) =>
        isRace == Signal.Zero ? value : logic.Choose(isRace, logic.Choose(Signal.X, value, other), value);

    private (Signal IsWritten, Signal Value) Written(List<WritePort> same, Signal held, int word, int bit)
    {
        Signal Writes(WritePort port) => Graph.And(port.Selects[word], port.Enable[bit]);
        if (same is [var only])
        {
            return (Writes(only), only.Data[bit]);
        }
        var (isWritten, value) = (Signal.Zero, held);
        for (var at = 0; at < same.Count; at++)
        {
            var (port, writes, isRace) = (same[at], Writes(same[at]), Signal.Zero);
            for (var earlier = 0; earlier < at && writes != Signal.Zero; earlier++)
            {
                isRace = port.Overrides.ElementAtOrDefault(same[earlier].Number) ? isRace : Graph.Or(isRace, Writes(same[earlier]));
            }
            value = logic.Choose(writes, Raced(isRace, port.Data[bit], value), value);
            isWritten = Graph.Or(isWritten, writes);
        }
        return (isWritten, value);
    }

    private sealed record WritePort(int Number, Signal Clock, Signal[] Selects, Signal[] Data, Signal[] Enable, bool[] Overrides);
}
