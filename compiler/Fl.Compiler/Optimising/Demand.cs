using Fl.Compiler.Core;

namespace Fl.Compiler.Optimising;

/// <summary>
/// Strictness that keeps the order of effects: the variables that a term surely evaluates, in order, before it does
/// anything else that can be observed. Evaluating those early, in that order, changes nothing.
/// </summary>
internal sealed class Demand(Func<Definition, Routine> routineOf, IReadOnlySet<Routine>? unsolved = null)
{
    private readonly List<Var> forced = [];

    // Variables bound inside the term, with what evaluating each amounts to; null where that is not known.
    private readonly Dictionary<Var, Term?> inner = [];

    private enum Ending
    {
        /// <summary>Nothing else happened, so what follows can go on with the list.</summary>
        Clean,
        Stopped,

        /// <summary>At a recursive call that is taken, for now, to agree with any other branch.</summary>
        Recursion,
    }

    public (Var[] Variables, bool IsClean) Of(Term term)
    {
        var ending = Walk(term);
        return ([.. forced.Where(variable => !inner.ContainsKey(variable))], ending == Ending.Clean);
    }

    private Ending Walk(Term term)
    {
        switch (term)
        {
            case Local local:
                return Force(local.Var);
            case Literal or Construct or Lambda:
                return Ending.Clean;
            case Let let:
                inner[let.Var] = let.IsStrict ? Term.Unit : let.Value;
                return let.IsStrict ? InTurn([let.Value, let.Body]) : Walk(let.Body);
            case LetRec group:
                Array.ForEach(group.Binders, variable => inner[variable] = null);
                return Walk(group.Body);
            case Primitive call:
                var strict = call.Children.TakeWhile((_, i) => call.Builtin.Parameters[i] != Form.Lazy);
                var dividesSafely = call is { Builtin.Name: "/" or "%", Children: [_, Literal { Value: System.Numerics.BigInteger { IsZero: false } }] };
                return Then(InTurn(strict), call.Builtin.IsTotal || dividesSafely);
            case Apply { Callee.Arity: > 0 } call:
                var callee = routineOf(call.Callee);
                return unsolved?.Contains(callee) == true ? Ending.Recursion : Then(InTurn(callee.Demands.Select(i => call.Arguments[i])), callee.IsClean);
            case Apply call:
                return Then(Walk(call.Function), false);
            case If choice:
                var tested = Walk(choice.Condition);
                if (tested != Ending.Clean)
                {
                    return tested;
                }
                var isScalar = Results.IsScalar(choice.Condition, routineOf);
                return choice.GuardsCells && !isScalar ? Ending.Stopped : Then(Either([choice.Then, choice.Else]), isScalar);
            case Match match:
                Array.ForEach(match.Binders, field => inner[field] = null);
                return Walk(match.Subject) is var examined and not Ending.Clean ? examined : Either(match.Children[1..]);
            default:
                return Ending.Stopped;
        }
    }

    private static Ending Then(Ending ending, bool isClean) => ending == Ending.Clean && !isClean ? Ending.Stopped : ending;

    private Ending Force(Var variable)
    {
        if (forced.Contains(variable))
        {
            return Ending.Clean;
        }
        var ending = !inner.TryGetValue(variable, out var value) ? Ending.Clean : value is null ? Ending.Stopped : Walk(value);
        if (ending == Ending.Clean)
        {
            forced.Add(variable);
        }
        return ending;
    }

    private Ending InTurn(IEnumerable<Term> terms) => terms.Select(Walk).FirstOrDefault(ending => ending != Ending.Clean, Ending.Clean);

    private Ending Either(Term[] branches)
    {
        var start = forced.Count;
        (Var[] Variables, Ending Ending) all = ([], Ending.Recursion);
        for (var i = 0; i < branches.Length && (all.Variables.Length > 0 || all.Ending != Ending.Stopped); i++)
        {
            var ending = Walk(branches[i]);
            Var[] own = [.. forced.Skip(start).Where(variable => !inner.ContainsKey(variable))];
            forced.RemoveRange(start, forced.Count - start);
            var common = own.AsSpan().CommonPrefixLength(all.Variables);
            all = all.Ending == Ending.Recursion && common == all.Variables.Length ? (own, ending)
                : ending == Ending.Recursion && common == own.Length ? all
                : (own[..common], common == own.Length && common == all.Variables.Length && ending == all.Ending ? ending : Ending.Stopped);
        }
        forced.AddRange(all.Variables);
        return all.Ending;
    }
}
