using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using Fl.Diagnostics;

namespace Fl.LanguageServer.Analysis;

/// <summary>A string literal, and the text that it is in.</summary>
internal sealed record Literal(SourceText Source, StringExpr Expr);

/// <summary>A circuit that is loaded by a literal name.</summary>
internal sealed record CircuitLoad(string Options, Literal File);

/// <summary>A literal that names nodes.</summary>
/// <param name="Nodes">Null if it names a bus of any width.</param>
internal sealed record NodeUse(Literal Literal, string[]? Nodes);

/// <summary>
/// Finds a spec's circuits, and the strings that must be nodes: those that reach a parameter of a library function that
/// takes nodes, directly or through names that stand for them. A string that is only computed is never guessed at.
/// </summary>
internal sealed class CircuitUses
{
    private const int WidestBus = 1 << 16;

    private static readonly Dictionary<string, int[]> NodeParameters = new()
    {
        ["is"] = [0],
        ["isv"] = [0],
        ["rising_clock"] = [0],
        ["pulses"] = [0],
        ["two_phase_clock"] = [0, 1],
        ["Is0"] = [0],
        ["Is1"] = [0],
        ["Isb"] = [0],
        ["Isv"] = [0],
        ["fanin"] = [1],
        ["fanout"] = [1],
        ["subNet"] = [1],
        ["get_node_val"] = [1],
        ["get_trace_val"] = [1],
        ["node_value"] = [1],
        ["traced_value"] = [1],
        ["port"] = [1],
        ["inverted_port"] = [1],
    };

    /// <summary>The parameters that are lists of tuples, each with the place of the node in a tuple.</summary>
    private static readonly Dictionary<string, (int Parameter, int Field)[]> EntryParameters = new()
    {
        ["FSM"] = [(2, 1), (3, 1), (4, 0)],
        ["simulate"] = [(2, 1), (3, 1), (4, 0)],
        ["STE"] = [(2, 1), (3, 1), (4, 1), (5, 0)],
        ["verify"] = [(2, 1), (3, 1), (4, 0)],
        ["nverify"] = [(3, 1), (4, 1), (5, 0)],
    };

    private readonly SpecAnalysis analysis;
    private readonly HashSet<(Span, Transcript, int)> visited = [];

    public CircuitUses(SpecAnalysis analysis)
    {
        this.analysis = analysis;
        foreach (var statement in analysis.Statements)
        {
            foreach (var call in statement.Resolutions.Values.OfType<CallExpr>().SelectMany(CallsIn))
            {
                Visit(call, statement);
            }
        }
        static bool MakesCircuit(Entity entity) => entity is { Library: not null, Name: not "subNet" } && ResultOf(entity.Type)?.As(TypeName.Fsm) is not null;
        var makers = analysis.Occurrences.Count(occurrence => occurrence.Entity.Kind == EntityKind.Value && MakesCircuit(occurrence.Entity));
        KnowsEveryCircuit = makers == Loads.Count && !analysis.Statements.Exists(MayHideLoad);
    }

    public List<CircuitLoad> Loads { get; } = [];

    public List<NodeUse> Nodes { get; } = [];

    /// <summary>If not, a node that none of the loads has may be another circuit's.</summary>
    public bool KnowsEveryCircuit { get; }

    private static FlType? ResultOf(FlType? type) => type?.As(TypeName.Function) is [_, var result] ? ResultOf(result) : type;

    private static bool MayHideLoad(Transcript statement) =>
        statement.HasError && statement.Text.Names.Any(name => name.Text is "load_exe" or "load_circuit" or "read_circuit" or "make_fsm");

    /// <summary>The calls that fixity made of one sequence. What is in brackets has a resolution of its own.</summary>
    private static List<CallExpr> CallsIn(CallExpr whole)
    {
        List<CallExpr> calls = [whole];
        for (var i = 0; i < calls.Count; i++)
        {
            calls.AddRange(calls[i].Arguments.OfType<CallExpr>());
        }
        return calls;
    }

    private string? LibraryName(CallExpr call) =>
        call.Function is NameExpr name && analysis.EntityOf(name) is { Library: not null } entity ? entity.Name : null;

    /// <summary>An expression without its brackets, and with a name replaced by what it stands for.</summary>
    private (Expr Expr, Transcript Home) Follow(Expr expr, Transcript home)
    {
        // A letrec may stand for itself.
        for (var steps = 0; steps < 100; steps++)
        {
            (expr, home) = expr switch
            {
                GroupExpr group => (group.Inner, home),
                SequenceExpr => (home.Resolutions.GetValueOrDefault(expr, expr), home),
                NameExpr name when analysis.EntityOf(name) is { Value: { } value, Home: { } declared } => (value, declared),
                _ => (expr, home),
            };
            if (expr is not (GroupExpr or SequenceExpr or NameExpr))
            {
                break;
            }
        }
        return (expr, home);
    }

    private Literal? LiteralOf(Expr expr, Transcript home) => Follow(expr, home) is (StringExpr text, var found) ? new Literal(found.Text.Source, text) : null;

    private void Visit(CallExpr call, Transcript home)
    {
        var name = LibraryName(call) ?? "";
        switch (name, call.Arguments)
        {
            case ("load_exe", [var file]) when LiteralOf(file, home) is { } literal:
                Loads.Add(new CircuitLoad("", literal));
                break;
            case ("load_circuit", [var given, var file]) when LiteralOf(given, home) is { } options && LiteralOf(file, home) is { } literal:
                Loads.Add(new CircuitLoad(options.Expr.Value, literal));
                break;
            case ("bus_of", [_, var stem]) when LiteralOf(stem, home) is { } literal:
                Nodes.Add(new NodeUse(literal, null));
                break;
        }
        foreach (var parameter in NodeParameters.GetValueOrDefault(name, []).Where(parameter => parameter < call.Arguments.Length))
        {
            AddNodes(call.Arguments[parameter], home, field: 0);
        }
        foreach (var (parameter, field) in EntryParameters.GetValueOrDefault(name, []).Where(entry => entry.Parameter < call.Arguments.Length))
        {
            AddNodes(call.Arguments[parameter], home, field);
        }
    }

    /// <param name="field">Which part of a tuple is the node.</param>
    private void AddNodes(Expr written, Transcript user, int field)
    {
        var (expr, home) = Follow(written, user);
        if (!visited.Add((expr.Span, home, field)))
        {
            return;
        }
        switch (expr)
        {
            case StringExpr { Value.Length: > 0 } text:
                Nodes.Add(new NodeUse(new Literal(home.Text.Source, text), [text.Value]));
                break;
            case PairExpr pair:
                AddNodes(field == 0 ? pair.First : pair.Second, home, Math.Max(0, field - 1));
                break;
            case ListExpr list:
                Array.ForEach(list.Items, item => AddNodes(item, home, field));
                break;
            case CallExpr call when LibraryName(call) is "@" or "and" or ":" or "rev":
                Array.ForEach(call.Arguments, part => AddNodes(part, home, field));
                break;
            case CallExpr { Arguments: [var stem, var width] } call when LibraryName(call) is "bus" or "node_vector" && LiteralOf(stem, home) is { } literal:
                var (name, isIndexed) = (literal.Expr.Value, LibraryName(call) == "bus");
                if (Follow(width, home).Expr is NumberExpr { Value.Sign: > 0 } number && number.Value <= WidestBus)
                {
                    Nodes.Add(new NodeUse(literal, [.. Enumerable.Range(0, (int)number.Value).Select(bit => isIndexed ? $"{name}[{bit}]" : $"{name}{bit}")]));
                }
                break;
        }
    }
}
