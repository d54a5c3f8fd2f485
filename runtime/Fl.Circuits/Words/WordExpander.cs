namespace Fl.Circuits;

/// <summary>
/// Makes gates of a word-level netlist. A net is a node if the source names it, if it is stored or three-state, or if a loop
/// must be cut there; any other is only a gate. Each node's driver is expanded on demand, back as far as other nodes, so what
/// no name depends on costs nothing. Nothing is folded across a node, since an antecedent may drive or cut it.
/// </summary>
internal sealed class WordExpander
{
    private readonly WordNetlist netlist;
    private readonly Module module;
    private readonly WordNets nets;
    private readonly WordLogic logic;
    private readonly WordOperators operators;
    private readonly WordFeedback feedback;
    private readonly Dictionary<WordCell, Signal[]> results = [];
    private readonly Dictionary<WordCell, WordWrites> writes = [];
    private readonly bool[] isVariable;

    /// <summary>The nets that a port or an instance may drive.</summary>
    private readonly HashSet<int> outside;
    private int gatesSpent;

    private WordExpander(WordNetlist netlist)
    {
        this.netlist = netlist;
        module = new Module(netlist.Name, new NetlistFile(netlist.Path, default)[Place.Nowhere]) { Dialect = netlist.Dialect };
        nets = new WordNets(netlist, module);
        logic = new WordLogic(Graph);
        operators = new WordOperators(Graph, logic);
        feedback = new WordFeedback(module, logic);
        var shared = netlist.Ports.Select(port => port.Wire.Nets).Concat(netlist.Instances.Where(use => !use.IsInert).SelectMany(use => use.Ports.Values));
        outside = [.. shared.SelectMany(bits => bits).Concat(netlist.FreeNets).Where(net => net >= 0).Select(nets.Find)];
        isVariable = new bool[netlist.NetCount];
        foreach (var wire in netlist.Wires.FindAll(wire => wire.IsVariable))
        {
            Array.ForEach(wire.Nets, net => isVariable[nets.Find(net)] = true);
        }
    }

    private GateGraph Graph => module.Graph;

    public static Module Expand(WordNetlist netlist)
    {
        var expander = new WordExpander(netlist);
        netlist.Ports.ForEach(port => expander.AddPort(port.Wire, port.Direction));
        netlist.FreeNets.ForEach(expander.AddFreeInput);
        netlist.Instances.ForEach(expander.AddInstance);
        foreach (var driver in netlist.Cells.OfType<WordDriver>())
        {
            expander.AddDriver(driver);
        }

        // Driving a node may make more of them.
        for (var at = 0; at < expander.nets.NetsOfNodes.Count; at++)
        {
            expander.DriveNode(expander.nets.NetsOfNodes[at]);
        }
        foreach (var (net, value) in netlist.InitialValues)
        {
            expander.Initialise(net, value);
        }
        return expander.module;
    }

    private static Signal Constant(int bit) => bit == Bit.Zero ? Signal.Zero : bit == Bit.One ? Signal.One : Signal.X;

    private static int[][] InputsOf(WordCell cell) => cell is WordOperator { A: var a, B: var b, S: var s } ? [a, b, s] : [((WordRead)cell).Address.Bits];

    private void Initialise(int net, bool value)
    {
        if (nets.IsNode(net) && nets.ConstantOf(net) != Bit.Unknown)
        {
            module.Builder.InitialValues.Add(new InitialValue(nets.NodeOf(net), value));
        }
    }

    private void AddPort(WordWire wire, Direction direction)
    {
        for (var bit = wire.Nets.Length - 1; bit >= 0; bit--)
        {
            var net = wire.Nets[bit];
            nets.RequireUncontested(net);
            var isDriven = nets.DriverOf(net) is not null || nets.ConstantOf(net) is not null || module.DriveOf(nets.NodeOf(net)) != Drive.None;
            var node = direction == Direction.Input && isDriven ? throw nets.TwoDrivers(net) : nets.NodeOf(net);
            module.AddPort(wire.NameOf(bit), direction, node, Place.Nowhere, bit);
        }
    }

    private void AddFreeInput(int net)
    {
        var name = module.NameOf(nets.NodeOf(net));
        AddPort(new WordWire([net], _ => name, null), Direction.Input);
    }

    private void AddInstance(WordInstance instance)
    {
        var connections = new List<Connection>();
        foreach (var (port, bits) in instance.Ports)
        {
            for (var at = 0; at < bits.Length; at++)
            {
                var formal = bits.Length == 1 ? port : $"{port}[{at}]";
                var node = bits[at] >= 0 ? nets.NodeOf(bits[at]) : module.Net($"{instance.Name}/{formal}", Place.Nowhere);
                nets.RequireUncontested(bits[at]);
                if (bits[at] < 0)
                {
                    module.Assign(node, Constant(bits[at]), Place.Nowhere);
                }
                connections.Add(new Connection(formal, node, Place.Nowhere, at));
            }
        }
        module.Instances.Add(new Instance(instance.Name, instance.CellName, module.Place)
        {
            Source = instance.Source,
            IsInert = instance.IsInert,
            Connections = connections,
            Parameters = instance.Parameters,
        });
    }

    private void AddDriver(WordDriver driver)
    {
        for (var bit = 0; bit < driver.Output.Length; bit++)
        {
            if (driver.Output[bit] >= 0 && driver.Data[bit] != Bit.Floating)
            {
                module.AddDriver(nets.NodeOf(driver.Output[bit]), Drive.ThreeState, ValueOf(driver.Enable), ValueOf(driver.Data[bit]), Place.Nowhere);
            }
        }
    }

    private void DriveNode(int net)
    {
        var (node, driver, bit) = (nets.NodeOf(net), nets.DriverOf(net), nets.BitOf(net));
        if (nets.ConstantOf(net) is { } constant)
        {
            module.Assign(node, Constant(constant), Place.Nowhere);
        }
        else if (driver is WordStorage storage)
        {
            Store(node, storage, bit);
            driver = storage.Data[bit] is >= 0 and var data && !nets.IsNode(data) && nets.DriverOf(data) is { Source: not null } next ? next : driver;
        }
        else if (driver is WordProcess process)
        {
            Run(node, process, bit);
        }
        else if (driver is WordTable table)
        {
            LookUp(node, table);
        }
        else if (driver is WordMemory memory)
        {
            WritesOf(memory).Drive(node, bit / memory.Width, bit % memory.Width);
        }
        else if (driver is WordOperator or WordRead)
        {
            var value = ResultOf(driver)[bit];
            module.Assign(node, isVariable[nets.Find(net)] ? feedback.Without(value, node) : value, Place.Nowhere);
        }
        module.Builder.Sources[node] = driver?.Source ?? module.Builder.Sources[node];
        SpendGates();
    }

    private void SpendGates()
    {
        netlist.Budget.SpendGates(Math.Max(0, Graph.Count - gatesSpent));
        gatesSpent = Math.Max(gatesSpent, Graph.Count);
    }

    private void Store(Node node, WordStorage storage, int bit)
    {
        var (net, data) = (storage.Data[bit], ValueOf(storage.Data[bit]));
        if (storage.Clock is not { } clock)
        {
            module.Assign(node, Graph.Previous(data), Place.Nowhere);
            return;
        }
        if (storage.IsLatch)
        {
            var chosen = net >= 0 && nets.DriverOf(net) is WordOperator driver ? ResultOf(driver)[nets.BitOf(net)] : data;
            data = feedback.Without(chosen, node) is var held && held != chosen ? held : data;
        }
        new Latch(data, ValueOf(clock), onEdge: !storage.IsLatch)
        {
            Enable = ValueOf(storage.Enable),
            Set = storage.Load is null ? Signal.Zero : ValueOf(storage.Load[bit]),
            SetValue = storage.Load is null ? Signal.One : feedback.Without(ValueOf(storage.Loaded[bit]), node),
            Reset = storage.Clear is null ? Signal.Zero : ValueOf(storage.Clear[bit]),
        }.Drive(module, node, Place.Nowhere);
    }

    private void Run(Node node, WordProcess process, int bit)
    {
        var edges = process.Edges.ConvertAll(edge => (ValueOf(edge.Clock), ValueOf(edge.Next[bit])));
        if (feedback.Drive(node, ValueOf(process.Idle[bit]), edges) && process.Initial[bit] is Bit.Zero or Bit.One)
        {
            module.Builder.InitialValues.Add(new InitialValue(node, process.Initial[bit] == Bit.One));
        }
    }

    private void LookUp(Node node, WordTable cell)
    {
        // Only timing checks change a notifier, and there are none.
        bool IsStill(int net) => net < 0 || (nets.DriverOf(net) is null && !outside.Contains(nets.Find(net)));
        var inputs = WordLogic.Map(cell.Inputs.Length, at => IsStill(cell.Inputs[at]) && cell.Table.IsNotifier(at) ? Signal.Zero : ValueOf(cell.Inputs[at]));
        var (value, idle) = cell.Table.Apply(Graph, logic, inputs, module[node]);
        module.Assign(node, value, Place.Nowhere);
        if (cell.Table.IsSequential)
        {
            module.Builder.Registers.Add(new Register(node, idle));
        }
        if (cell.Table.Initial is { } initial)
        {
            module.Builder.InitialValues.Add(new InitialValue(node, initial));
        }
    }

    private WordWrites WritesOf(WordMemory memory)
    {
        if (!writes.TryGetValue(memory, out var ports))
        {
            writes[memory] = ports = new WordWrites(module, logic);
            foreach (var write in memory.Writes)
            {
                ports.Add(ValueOf(write.Clock), Decoder(memory, write.Address).Selects(), ValuesOf(write.Data), ValuesOf(write.Enable), write.Overrides);
            }
        }
        return ports;
    }

    private WordDecoder Decoder(WordMemory memory, WordAddress address) =>
        new(Graph, logic, ValuesOf(address.Bits), address.IsSigned, memory.Lowest, memory.Size);

    private Signal[] ValuesOf(int[] bits) => WordLogic.Map(bits.Length, at => ValueOf(bits[at]));

    private Signal ValueOf(Control control) => ValueOf(control.Net).NegatedIf(control.IsActiveLow);

    private Signal ValueOf(int net)
    {
        if (net < 0)
        {
            return Constant(net);
        }
        nets.RequireUncontested(net);
        var driver = nets.DriverOf(net);
        return nets.IsNode(net) || driver is WordStorage or WordProcess or WordTable or WordMemory or WordDriver ? module[nets.NodeOf(net)]
            : driver is null ? Constant(nets.ConstantOf(net) ?? Bit.Unknown)
            : ResultOf(driver)[nets.BitOf(net)];
    }

    // Depth first with a stack of its own, since an unrolled loop is as deep as it is long.
    private Signal[] ResultOf(WordCell root)
    {
        if (results.TryGetValue(root, out var known))
        {
            return known;
        }
        var (stack, open) = (new Stack<WordCell>([root]), new HashSet<WordCell>());
        while (stack.TryPeek(out var cell))
        {
            if (results.ContainsKey(cell))
            {
                stack.Pop();
            }
            else if (open.Add(cell))
            {
                Array.ForEach(InputsOf(cell), bits => Await(bits, stack, open));
            }
            else
            {
                results[cell] = Compute(cell);
            }
        }
        return results[root];
    }

    private void Await(int[] bits, Stack<WordCell> stack, HashSet<WordCell> open)
    {
        foreach (var net in bits)
        {
            if (net < 0 || nets.IsNode(net) || nets.DriverOf(net) is not ((WordOperator or WordRead) and var driver) || results.ContainsKey(driver))
            {
                continue;
            }
            if (open.Contains(driver))
            {
                nets.NodeOf(net);
            }
            else if (stack.Peek() != driver)
            {
                stack.Push(driver);
            }
        }
    }

    private Signal[] Compute(WordCell cell)
    {
        SpendGates();
        if (cell is WordRead { Memory: var memory } read)
        {
            return Decoder(memory, read.Address).Read(memory.Width, (word, bit) => ValueOf(memory.Output[(word * memory.Width) + bit]));
        }
        var operation = (WordOperator)cell;
        var cost = WordOperators.Cost(operation);
        netlist.Budget.SpendGates(cost);
        gatesSpent += (int)cost;
        return operators.Expand(operation, ValuesOf(operation.A), ValuesOf(operation.B), ValuesOf(operation.S));
    }
}
