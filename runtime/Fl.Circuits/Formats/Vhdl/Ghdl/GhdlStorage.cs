namespace Fl.Circuits.Vhdl;

/// <summary>
/// Finds the flip-flops and latches of one instance. GHDL's own inference turns some latches into X and loses some flip-flops,
/// so it is off, and a signal arrives as its process says it: multiplexers that clock edges select, and that may choose the
/// signal itself. Its value between edges and its value at each edge make a <see cref="WordProcess"/>. That is exact if whatever
/// an edge guards keeps its value between edges, so anything else is refused.
/// </summary>
internal sealed class GhdlStorage
{
    private readonly GhdlInstance instance;
    private readonly WordNetlist netlist;
    private readonly GhdlGates gates;
    private readonly GhdlIndexing indexing;
    private readonly Dictionary<Control, GhdlMoment> atEdges = [];
    private readonly Dictionary<RawCell, (string Name, SourceLine? Source)> guards = [];
    private readonly HashSet<RawCell> holding = [];

    public GhdlStorage(GhdlInstance instance, WordNetlist netlist, GhdlGates gates)
    {
        (this.instance, this.netlist, this.gates, indexing) = (instance, netlist, gates, new GhdlIndexing(gates, netlist.Budget));
        Idle = new GhdlMoment(instance, gates, indexing, null);
    }

    public GhdlMoment Idle { get; }

    /// <summary>Drives a signal, a variable, an output or one of GHDL's own flip-flops.</summary>
    public void Drive(RawCell cell, string name, SourceLine? source)
    {
        var own = instance.NetsOf(cell.Outputs[0]);
        var stated = cell.Kind[1] == 'i' && cell.Kind != "$inout" && cell.Inputs is [_, .., { Driver.IsClocked: false } last] ? Idle.ValueOf(last) : null;
        var initial = stated?.Length == own.Length ? stated : GhdlGates.Filled(Bit.Unknown, own.Length);
        if (cell.IsFlipFlop)
        {
            AddFlipFlop(cell, own, initial);
        }
        else if (cell.Inputs is not [var driver, ..] || (driver is not null && driver.Width != own.Length))
        {
            throw instance.Unknown(cell);
        }
        else if (driver is null)
        {
            netlist.Join(own, initial);
        }
        else
        {
            var offset = 0;
            foreach (var piece in PiecesOf(driver))
            {
                var range = offset..(offset += piece.Width);
                DrivePiece(piece, own[range], initial[range], source);
            }
            NoteGuards(driver, own, name, source);
        }
    }

    /// <summary>Every multiplexer that an edge selects must, between edges, choose the signal that it drives.</summary>
    public void RequireHolds()
    {
        if (guards.Keys.FirstOrDefault(guard => !holding.Contains(guard)) is { } stray)
        {
            throw instance.StrayEdge(guards[stray].Name, guards[stray].Source);
        }
    }

    // The parts of a signal may belong to different processes, with different clocks. The lowest comes first.
    private static IEnumerable<RawNet> PiecesOf(RawNet whole)
    {
        for (var stack = new Stack<RawNet>([whole]); stack.TryPop(out var net);)
        {
            var parts = net.Driver is { } cell && cell.Kind.StartsWith("$concat", StringComparison.Ordinal) ? cell.Inputs : null;
            if (parts is null || parts.Contains(null) || parts.Sum(part => (long)part!.Width) != net.Width)
            {
                yield return net;
                continue;
            }
            parts.ForEach(part => stack.Push(part!));
        }
    }

    private static List<RawCell> ClockedCone(RawNet net)
    {
        List<RawCell> cone = net.Driver is { IsClocked: true } root ? [root] : [];
        var seen = cone.ToHashSet();
        for (var at = 0; at < cone.Count; at++)
        {
            cone.AddRange(cone[at].Inputs.Select(input => input?.Driver).OfType<RawCell>().Where(cell => cell.IsClocked && seen.Add(cell)));
        }
        return cone;
    }

    private void DrivePiece(RawNet piece, int[] own, int[] initial, SourceLine? source)
    {
        if (piece.Driver is { IsPulse: true })
        {
            throw instance.StrayEdge();
        }
        var (cone, idle) = (ClockedCone(piece), Idle.ValueOf(piece));
        var mayLatch = piece.Driver is { Kind: "$mux2" or "$mux4" or "$pmux" or "$dyn_insert" } && Array.Exists(initial, bit => bit != Bit.Unknown);
        if (cone.Count == 0 && !mayLatch)
        {
            // A bit that nothing assigns keeps its initial value.
            netlist.Join(own, [.. idle.Select((net, at) => net == own[at] ? initial[at] : net)]);
            return;
        }
        var process = new WordProcess(own, idle, initial) { Source = source };
        foreach (var edge in cone.Where(cell => cell.IsEdge).Select(instance.EdgeOf).Distinct())
        {
            atEdges.TryAdd(edge, new GhdlMoment(instance, gates, indexing, edge));
            process.Edges.Add((edge, atEdges[edge].ValueOf(piece)));
        }
        netlist.Cells.Add(process);
    }

    private void NoteGuards(RawNet driver, int[] own, string name, SourceLine? source)
    {
        var held = new Lazy<HashSet<int>>(() => [.. own]);
        foreach (var guard in ClockedCone(driver).Where(cell => cell is { Kind: "$mux2", Inputs: [{ Driver.IsPulse: true }, not null, _] }))
        {
            guards.TryAdd(guard, (name, source));
            holding.UnionWith(Array.TrueForAll(Idle.ValueOf(guard.Inputs[1]!), held.Value.Contains) ? [guard] : []);
        }
    }

    // GHDL infers these only in a design that has a signal with several drivers.
    private void AddFlipFlop(RawCell cell, int[] own, int[] initial)
    {
        int[] Input(int at, int width) => cell.Inputs.ElementAtOrDefault(at) is { Driver: null or { IsClocked: false } } net && net.Width == width
            ? Idle.ValueOf(net)
            : throw instance.Unknown(cell);
        int[] UnlessReset(int[] value) => cell.Kind is "$adff" or "$iadff" ? gates.Either(Input(2, 1)[0], Input(3, own.Length), value) : value;
        var edge = instance.EdgeOf(cell.Inputs.FirstOrDefault()?.Driver ?? cell);
        netlist.Cells.Add(new WordProcess(own, UnlessReset(own), initial) { Edges = { (edge, UnlessReset(Input(1, own.Length))) } });
    }
}
