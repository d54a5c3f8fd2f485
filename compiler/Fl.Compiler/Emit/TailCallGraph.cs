using Fl.Compiler.Core;
using Fl.Compiler.Optimising;

namespace Fl.Compiler.Emit;

/// <summary>
/// Finds the tail calls that could go round for ever, which alone need the IL prefix. One node of the graph stands
/// for all function values. A routine's call of itself is a loop, and needs none.
/// </summary>
internal sealed class TailCallGraph
{
    private readonly UnitPlan plan;
    private readonly Routine functionValues = new("", "") { IsOpen = true };

    public TailCallGraph(UnitPlan plan)
    {
        this.plan = plan;
        var components = Components.Of([functionValues, .. plan.Routines.Values], Successors);
        for (var i = 0; i < components.Count; i++)
        {
            var members = components[i];
            var isOpen = members.Exists(member => member.IsOpen || Successors(member).Any(next => next.IsOpen));
            var cycle = members.Contains(functionValues) ? 0 : i + 1;
            members.ForEach(member => (member.IsOpen, member.TailCycle) = (isOpen, cycle));
        }
    }

    /// <param name="caller">Null for the body of a function value.</param>
    public bool NeedsMark(Routine? caller, Apply call) => Target(call) is { } target && target != caller && target.TailCycle == (caller?.TailCycle ?? 0);

    private IEnumerable<Routine> Successors(Routine routine) =>
        routine != functionValues ? routine.Parameters.Length == 0 ? [] : Targets(routine.Body)
        : plan.IsExported ? plan.Routines.Values
        : plan.Routines.Values.SelectMany(owner => owner.Body.Descendants().OfType<Lambda>()).SelectMany(lambda => Targets(lambda.Body));

    private IEnumerable<Routine> Targets(Term body) => Results.Leaves(body).OfType<Apply>().Select(Target).OfType<Routine>();

    // Another unit can only come back to this one through a function value.
    private Routine? Target(Apply call) => call.Callee is not { Arity: > 0 } callee ? functionValues
        : plan.Routines.GetValueOrDefault(callee) ?? (plan.Of(callee).IsOpen ? functionValues : null);
}
