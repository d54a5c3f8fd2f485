using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Puts a circuit together from the guarded drivers that a program lists, as make_fsm does.</summary>
internal sealed class FsmBuilder
{
    private const int NoPlace = -1;

    private readonly Module module = new("fsm", new NetlistFile("make_fsm", default)[NoPlace]) { InfersPorts = true };
    private readonly Dictionary<int, List<int>> driversOf = [];
    private readonly HashSet<int> registers = [];
    private (string[] Inputs, string[] Outputs)? ports;

    /// <summary>Aliases come first, since a name's node is fixed by its first use.</summary>
    public FsmBuilder(IEnumerable<string[]> aliases)
    {
        var sets = new AliasSets();
        foreach (var names in aliases)
        {
            Array.ForEach(names, name => sets.Join(Checked(names[0]), Checked(name), NoPlace));
        }
        sets.Declare(module);
    }

    public GateGraph Graph => module.Graph;

    public int DriverCount => module.Drivers.Count;

    public Node Node(string name) => module.Net(Checked(name), NoPlace);

    public Signal ValueOf(string name) => module[Node(name)];

    /// <summary>Rails that may both be off, so that any node may come to be top.</summary>
    public Signal Rails(Signal up, Signal down)
    {
        module.UsesTop = true;
        return Graph.Rails(up, down);
    }

    public void Drive(Node node, Signal guard, Signal value, bool keepsValue)
    {
        driversOf.TryAdd(node.Index, []);
        driversOf[node.Index].Add(DriverCount);
        module.Drivers.Add(new Driver(node, guard, value, guard));
        if (keepsValue)
        {
            registers.Add(node.Index);
        }
    }

    /// <summary>Lets the drivers from <paramref name="middle"/> on override those of the same node from <paramref name="start"/> until there.</summary>
    public void Override(int start, int middle)
    {
        var (from, count) = middle - start < DriverCount - middle ? (start, middle - start) : (middle, DriverCount - middle);
        foreach (var node in module.Drivers.GetRange(from, count).Select(driver => driver.Node.Index).Distinct())
        {
            var overridden = Graph.Any([.. driversOf[node].Where(at => at >= middle).Select(at => module.Drivers[at].Active)]);
            foreach (var at in driversOf[node].Where(at => at >= start && at < middle))
            {
                module.Drivers[at] = module.Drivers[at] with { Guard = Graph.And(module.Drivers[at].Guard, !overridden) };
            }
        }
    }

    public void Wire(Node node, Signal value) => module.Assign(node, value, NoPlace);

    public void Initialise(Node node, Signal value) => module.Builder.InitialValues.Add(
        new InitialValue(node, value.IsBinaryConstant ? value == Signal.One
            : throw DiagnosticException.Error($"the initial value of \"{module.NameOf(node)}\" must be One or Zero")));

    public void DeclarePorts(string[] inputs, string[] outputs)
    {
        ports = ([.. ports?.Inputs ?? [], .. inputs], [.. ports?.Outputs ?? [], .. outputs]);
        Array.ForEach([.. inputs, .. outputs], name => Node(name));
    }

    public Circuit Build()
    {
        foreach (var node in driversOf.Keys)
        {
            module.Claim(new Node(node), registers.Contains(node) ? Circuits.Drive.Register : Circuits.Drive.Bus, module.Place);
        }
        Finisher.ResolveDrivers(module);
        var circuit = Finisher.Finish(module, null);
        return ports is var (inputs, outputs) ? new Circuit(circuit.Parts with { Inputs = inputs, Outputs = outputs }) : circuit;
    }

    private static string Checked(string name) => name.Length > 0 && !name.Contains('\0', StringComparison.Ordinal) ? name
        : throw DiagnosticException.Error("a node's name cannot be empty, or hold a NUL");
}
