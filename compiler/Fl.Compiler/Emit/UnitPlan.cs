using Fl.Compiler.Core;
using Fl.Compiler.Optimising;

namespace Fl.Compiler.Emit;

/// <summary>The routines of one class: every definition that the roots reach and that has no code elsewhere.</summary>
internal sealed class UnitPlan
{
    private readonly Func<Definition, Routine?> elsewhere;
    private readonly Optimiser? optimiser;
    private readonly Dictionary<Definition, Routine> own = [];
    private readonly Dictionary<Definition, List<Definition>> references = [];

    /// <param name="isExported">Whether later units may call its routines.</param>
    public UnitPlan(string name, IEnumerable<Definition> roots, Func<Definition, Routine?> elsewhere, Optimiser? optimiser, bool isExported)
    {
        (Name, this.elsewhere, this.optimiser, IsExported) = (name, elsewhere, optimiser, isExported);
        foreach (var component in Components.Of(roots.Where(root => elsewhere(root) is null), Place))
        {
            var routines = component.ConvertAll(Of);
            routines.ForEach(routine => routine.IsRecursive = component.Count > 1 || references[component[0]].Contains(component[0]));
            if (IsOptimised)
            {
                FindScalars(routines);
                FindDemands(routines);
            }
        }
        TailCalls = new TailCallGraph(this);
        foreach (var routine in own.Values.Where(routine => IsOptimised && routine.IsRecursive && routine.Parameters.Length > 0))
        {
            ChooseWorker(routine);
        }
    }

    public string Name { get; }

    public bool IsExported { get; }

    public bool IsOptimised => optimiser is not null;

    public IReadOnlyDictionary<Definition, Routine> Routines => own;

    /// <summary>The other units that it calls.</summary>
    public HashSet<string> Imports { get; } = [];

    public int Slots { get; private set; }

    public TailCallGraph TailCalls { get; }

    public Routine Of(Definition definition) => own.GetValueOrDefault(definition) ?? elsewhere(definition)!;

    // Such a parameter would be boxed again on each call.
    private static bool IsStored(Var parameter, Term body) => body.Descendants().Any(term => Captured(term).Contains(parameter));

    private static Var[] Captured(Term term) => term switch { Construct or Lambda => term.Free, Let { IsStrict: false } let => let.Value.Free, _ => [] };

    private static bool IsUsedAsInteger(Var parameter, Term body) => body.Descendants().OfType<Primitive>()
        .Any(call => call.Children.Where((argument, i) => call.Builtin.Parameters[i] == Form.Integer && (argument as Local)?.Var == parameter).Any());

    private List<Definition> Place(Definition definition)
    {
        var term = definition.IsLifted || optimiser is null ? definition.Source : optimiser.Optimise(definition);
        var (parameters, body) = definition.Arity > 0 ? (term.Binders, ((Lambda)term).Body) : ([], term);
        var routine = own[definition] = new Routine(Name, $"{CSharp.Identifier(definition.Name)}_F{own.Count}")
        {
            Parameters = parameters,
            Body = definition.IsLifted ? body : new Lifter(definition).LiftBody(body),
            Slot = definition.Arity == 0 ? Slots++ : -1,
        };
        var called = routine.Body.Descendants().OfType<Global>().Select(global => global.Definition).Distinct().ToList();
        Imports.UnionWith(called.Select(callee => elsewhere(callee)?.Unit).OfType<string>());
        return references[definition] = called.FindAll(callee => elsewhere(callee) is null);
    }

    private void FindScalars(List<Routine> routines)
    {
        // A function that only calls itself never returns, so it does no harm to take it for scalar.
        routines.ForEach(routine => routine.IsScalar = routine.Parameters.Length > 0);
        while (routines.FindAll(routine => routine.IsScalar && !Results.IsScalar(routine.Body, Of)) is { Count: > 0 } refuted)
        {
            refuted.ForEach(routine => routine.IsScalar = false);
        }
    }

    private void FindDemands(List<Routine> routines)
    {
        var unsolved = routines.ToHashSet();
        foreach (var routine in routines)
        {
            (routine.Demands, routine.IsClean) = Demands(routine, unsolved);
        }

        // The first answers assumed the best of each recursive call. Shorten them until they bear each other out.
        for (var changed = routines[0].IsRecursive; changed;)
        {
            changed = false;
            foreach (var routine in routines)
            {
                var common = routine.Demands.AsSpan().CommonPrefixLength(Demands(routine, null).Parameters);
                changed |= common < routine.Demands.Length;
                routine.Demands = routine.Demands[..common];
            }
        }
    }

    private (int[] Parameters, bool IsClean) Demands(Routine routine, HashSet<Routine>? unsolved)
    {
        var (variables, isClean) = new Demand(Of, unsolved).Of(routine.Body);
        return (Array.ConvertAll(variables, variable => Array.IndexOf(routine.Parameters, variable)), isClean && !routine.IsRecursive);
    }

    private void ChooseWorker(Routine routine)
    {
        var leaves = Results.Leaves(routine.Body);
        Form[] forms = [.. routine.Parameters.Select((parameter, i) => !routine.Demands.Contains(i) ? Form.Lazy
            : IsUsedAsInteger(parameter, routine.Body) && !IsStored(parameter, routine.Body) ? Form.Integer : Form.Value)];
        var result = leaves.Exists(Results.IsInteger) ? Form.Integer : Form.Value;

        // Boxing after a call would undo a tail call.
        if ((result == Form.Integer || forms.Contains(Form.Integer)) && !leaves.OfType<Apply>().Any(call => TailCalls.NeedsMark(routine, call)))
        {
            (routine.Worker, routine.WorkerResult) = (forms, result);
        }
    }
}
