using Fl.Compiler.Core;
using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Optimising;

/// <summary>A function that only walks down one list by a tail call, and so can be written with the law <c>loop</c>.</summary>
/// <param name="List">Which parameter is the list.</param>
internal sealed record LeftFold(int List, Lambda Function, Arm Cell, Arm End, Apply Step)
{
    /// <summary>Which parameters are the loop's state.</summary>
    public List<int> Changing =>
        [.. Enumerable.Range(0, Function.Binders.Length).Where(i => i != List && (Step.Arguments[i] as Local)?.Var != Function.Binders[i])];

    /// <summary>The left fold that a simplified definition is, if it is one.</summary>
    public static LeftFold? Of(Definition definition, Term term)
    {
        if (term is not Lambda { Body: Match { Subject: Local list, Arms.Length: 2 } match } function
            || Array.IndexOf(function.Binders, list.Var) is not (>= 0 and var index)
            || Array.Find(match.Arms, arm => arm.Word == Words.Cons) is not { } cell)
        {
            return null;
        }

        // With two calls, a symbolic condition could take both, and the rest of the list would be computed twice.
        var parts = match.Arms.SelectMany(arm => arm.Body.Descendants()).ToList();
        var step = Results.Leaves(cell.Body).OfType<Apply>().FirstOrDefault(call => call.Callee == definition);
        var passesTail = step?.Arguments.Length == function.Binders.Length && (step.Arguments[index] as Local)?.Var == cell.Fields[1];
        var recursesOnce = parts.Count(part => (part as Global)?.Definition == definition) == 1;
        var usesListOnce = parts.Count(part => part is Local local && (local.Var == cell.Fields[1] || local.Var == list.Var)) == 1;
        return passesTail && recursesOnce && usesListOnce ? new LeftFold(index, function, cell, match.Arms.First(arm => arm != cell), step!) : null;
    }

    /// <summary>The function, with its recursion in a call of loop.</summary>
    /// <param name="copy">Gives a term new variables.</param>
    public Lambda ByLoop(Definition loop, Func<Term, Term> copy)
    {
        var changing = Changing;
        Var[] state = [.. changing.Select(i => Function.Binders[i])];
        var (next, packed) = (new Var("next"), new Var("state"));
        var step = new Lambda([Cell.Fields[0], next, packed], Unpack(state, packed, Continued(Cell.Body)), Function.Site);
        var end = new Lambda([packed], Unpack(state, packed, End.Body), Function.Site);
        Term[] arguments = [copy(step), new Local(Function.Binders[List]), copy(end), Pack(state.Select(part => new Local(part)))];
        return new Lambda(Function.Binders, new Apply(new Global(loop), arguments, null), Function.Site);

        Term Continued(Term term) =>
            term == Step ? new Apply(new Local(next), [Pack(changing.Select(i => Step.Arguments[i]))], Step.Site) : term.Map(Continued);
    }

    private static Term Pack(IEnumerable<Term> parts) => parts.Any() ? Term.Tuple([.. parts]) : Term.Unit;

    private static Term Unpack(Var[] parts, Var packed, Term body)
    {
        var rest = new Var("state");
        return parts switch
        {
            [] => body,
            [var only] => new Let(only, new Local(packed), body),
            _ => new Match(new Local(packed), [new Arm(Words.Pair, [parts[0], rest], Unpack(parts[1..], rest, body))]),
        };
    }
}
