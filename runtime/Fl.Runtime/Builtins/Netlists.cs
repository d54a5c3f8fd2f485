using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using static Fl.Runtime.Evaluation.CircuitValues;

namespace Fl.Runtime.Builtins;

/// <summary>Loading circuits, and questions about their structure.</summary>
public static class Netlists
{
    [Builtin("load_circuit", "string -> string -> fsm", "Reads a netlist, given options and a file. The file's ending names its format.")]
    public static Value Load(Machine m, string options, string file, string? site) =>
        Read(m, site, context => m.Options.Circuits?.Load(file, options, context) ?? CircuitLoader.Load(file, LoadOptions.Parse(options), context));

    internal static Circuit Load(Machine m, string[] options, string file) =>
        CircuitValues.CircuitOf(Read(m, null, context => CircuitLoader.Load(file, LoadOptions.Parse(options), context)));

    [Builtin("read_circuit", "string -> string -> string -> fsm",
        "Reads a netlist from a string, given options, a name whose ending names the format, and the text.")]
    public static Value ReadText(Machine m, string options, string name, string text, string? site) =>
        Read(m, site, context => CircuitLoader.Read(name, text, LoadOptions.Parse(options), context));

    [Builtin("load_exe", "string -> fsm", "Reads a netlist in any format, with no options.")]
    public static Value LoadPlain(Machine m, string file, string? site) => Load(m, "", file, site);

    [Builtin("fsm_of_set", "* -> fsm", "The circuit of a Set of EXE.fl.", Hidden = true)]
    public static Value Make(Machine m, Value set, string? site)
    {
        try
        {
            return Wrap(new FsmReader(m).Read(set));
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic with { Message = $"make_fsm: {refusal.Message}" }, site);
        }
    }

    [Builtin("inputs", "fsm -> string list", "The input ports, in the order declared.", Total = true)]
    public static Value Inputs(Value circuit) => Value.List(CircuitOf(circuit).Inputs, Value.Of);

    [Builtin("outputs", "fsm -> string list", "The output ports, in the order declared.", Total = true)]
    public static Value Outputs(Value circuit) => Value.List(CircuitOf(circuit).Outputs, Value.Of);

    [Builtin("nodes", "fsm -> string list list", "Every node, as the list of its names.", Total = true)]
    public static Value Nodes(Value circuit)
    {
        var list = Value.Nil;
        for (var index = CircuitOf(circuit).NodeCount - 1; index >= 0; index--)
        {
            list = Value.Cons(Value.List(CircuitOf(circuit).NamesOf(new Node(index)), Value.Of), list);
        }
        return list;
    }

    [Builtin("bus_of", "fsm -> string -> string list",
        "The nodes of the bus of that name, from the highest index, whether they are written a[3], a<3>, a(3), a3 or a_3.")]
    public static Value BusOf(Value circuit, string name, string? site)
    {
        try
        {
            return Value.List(BusNames.Of(CircuitOf(circuit), name), Value.Of);
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site) { Culprit = name };
        }
    }

    [Builtin("nodes_matching", "fsm -> string -> string list",
        "One name for each node that has a name that fits the pattern, in which * is any text and ? any one character.", Total = true)]
    public static Value NodesMatching(Value circuit, string pattern)
    {
        var netlist = CircuitOf(circuit);
        return Value.List([.. netlist.AllNames.Where(name => Texts.Matches(pattern, name)).DistinctBy(netlist.Find)], Value.Of);
    }

    [Builtin("node_name", "fsm -> string -> string", "The first of a node's names.", Hidden = true)]
    public static string FirstName(Value circuit, string node, string? site) => CircuitOf(circuit).NameOf(Find(CircuitOf(circuit), node, site));

    [Builtin("fanin", "fsm -> string -> string list", "The nodes that a node's excitation reads.")]
    public static Value Fanin(Value circuit, string node, string? site) =>
        Names(CircuitOf(circuit), CircuitOf(circuit).Fanin(Find(CircuitOf(circuit), node, site)));

    [Builtin("fanout", "fsm -> string -> string list", "The nodes whose excitation reads a node.")]
    public static Value Fanout(Value circuit, string node, string? site) =>
        Names(CircuitOf(circuit), CircuitOf(circuit).Fanout(Find(CircuitOf(circuit), node, site)));

    [Builtin("initial_state", "fsm -> (bool # string # bool # int # int) list", "Asserts the netlist's initial values at time 0.", Total = true)]
    public static Value InitialState(Value circuit) => Value.List(CircuitOf(circuit).InitialValues,
        initial => Value.Tuple(Value.True, Value.Of(CircuitOf(circuit).NameOf(initial.Node)), Value.Of(initial.Value), Value.Of(0), Value.Of(1)));

    [Builtin("print_fsm", "fsm -> void", "Prints the ports and every node's excitation.")]
    public static void Print(Machine m, Value circuit) => m.Options.Output.Write(CircuitOf(circuit).Dump());

    internal static LoadContext ContextOf(Machine m) => new()
    {
        SearchFolders = m.Options.SearchFolders,
        LibraryFolders = AfterWorkingFolder(m.Options.SearchFolders),
        Warn = warning => Report(m, warning),
        Probed = path => m.Options.Probed?.Invoke(path),
        Cancellation = m.Cancellation,
        CacheFolder = m.Options.CacheFolder,
        Yosys = m.Options.Settings.Yosys,
        MemoryLimit = m.Guard.MemoryLimit,
        DelayModel = (DelayModel)m.Options.Settings.DelayModel,
    };

    private static void Report(Machine m, Diagnostic warning)
    {
        if (Loader.IsDoubt(warning))
        {
            m.Ledger.Doubt(warning.Location is { } place ? $"{place}: {warning.Message}" : warning.Message, hint: warning.Hint);
        }
        else
        {
            m.Options.Messages.Write(warning + "\n");
        }
    }

    private static Value Read(Machine m, string? site, Func<LoadContext, Circuit> read)
    {
        try
        {
            return Wrap(read(ContextOf(m)));
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site);
        }
    }

    // What follows the working folder on the search path is the command line's -I folders.
    private static List<string> AfterWorkingFolder(IReadOnlyList<string> folders)
    {
        var all = new List<string>(folders);
        return all.IndexOf("") is >= 0 and var at ? all[(at + 1)..] : [];
    }

    private static Value Names(Circuit circuit, IReadOnlyList<Node> nodes) => Value.List(nodes, node => Value.Of(circuit.NameOf(node)));
}
