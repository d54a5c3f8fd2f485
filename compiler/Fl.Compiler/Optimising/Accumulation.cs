using Fl.Compiler.Core;

namespace Fl.Compiler.Optimising;

/// <summary>
/// The next state of a loop, where evaluating it surely evaluates the state before. It is cut at that place:
/// <see cref="First"/> is all that happens earlier, and <see cref="Rest"/> goes on with its value in <see cref="Operand"/>.
/// </summary>
internal sealed record Accumulation(Term First, Var Operand, Term Rest)
{
    public static Accumulation? Of(Term next, Var state, Func<Definition, Routine> routineOf)
    {
        var operand = new Var("operand");
        var demanded = new Demand(routineOf).Of(next).Variables;
        if (Array.IndexOf(demanded, state) is >= 0 and var before)
        {
            return before == 1 ? new(new Local(demanded[0]), demanded[0], next) : new(InTurn(demanded[..before]), operand, next);
        }

        if (next is Match { Subject: Local, Arms: [var only] } match && Of(only.Body, state, routineOf) is { } inner)
        {
            // Matching again cannot be observed, but keeps the subject alive.
            var needsFields = inner.Rest.Free.Intersect(only.Fields).Any(field => field != inner.Operand);
            return new(match.With([match.Subject, inner.First]), inner.Operand, needsFields ? match.With([match.Subject, inner.Rest]) : inner.Rest);
        }
        if (WithoutFirst(next, state, operand, routineOf) is not var (first, rest))
        {
            return null;
        }
        var later = new Demand(routineOf).Of(rest).Variables;
        return later.AsSpan().StartsWith([operand, state]) ? new(first, operand, rest) : null;
    }

    private static Term InTurn(Var[] variables) =>
        variables.Reverse().Aggregate(Term.Unit, (rest, variable) => new Let(new Var("done"), new Local(variable), rest, isStrict: true));

    /// <summary>Takes out the largest part that is evaluated first and does not use the state.</summary>
    private static (Term First, Term Others)? WithoutFirst(Term term, Var state, Var operand, Func<Definition, Routine> routineOf)
    {
        if (!term.Free.Contains(state))
        {
            return (term, new Local(operand));
        }
        var at = term switch
        {
            If or Match or Let => 0,
            Primitive { Builtin.Parameters: [not Form.Lazy, ..] } => 0,
            Apply { Callee: { Arity: > 0 } callee } when routineOf(callee).Demands is [var parameter, ..] => 1 + parameter,
            _ => -1,
        };
        if (at < 0 || WithoutFirst(term.Children[at], state, operand, routineOf) is not var (first, rest))
        {
            return null;
        }
        return (first, term.With([.. term.Children.Select((child, i) => i == at ? rest : child)]));
    }
}
