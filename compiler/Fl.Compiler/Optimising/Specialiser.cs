using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Optimising;

/// <summary>Gives a call a copy of its callee, made for the functions or the exploded texts that it passes.</summary>
/// <param name="bodyOf">The simplified term of a definition that is small enough to copy.</param>
internal sealed class Specialiser(Definition owner, StandardLibrary library, Func<Definition, Term?> bodyOf, Func<Term, Site?, Term> copy)
{
    public bool Changed { get; private set; }

    public Term Step(Term term, bool isRepeated)
    {
        term = term.Map(child => Step(child, isRepeated || term is Lambda));
        if (term is not Apply { Callee: { Arity: > 0 } callee } call || callee == owner || call.Arguments.Length < callee.Arity)
        {
            return term;
        }
        var special = ForFunctions(call, callee, isRepeated) ?? (isRepeated ? ForTexts(call, callee) : null);
        Changed |= special is not null;
        return special ?? term;
    }

    private Apply? ForTexts(Apply call, Definition callee) =>
        callee.IsRecursive && Array.Exists(call.Arguments, TextWalk.IsExploded) && bodyOf(callee) is Lambda function
        && new TextWalk(callee, function, library).For(call.Arguments) is var (walk, arguments)
            ? new Apply(copy(walk, call.Site), arguments, call.Site)
            : null;

    private Apply? ForFunctions(Apply call, Definition callee, bool isRepeated)
    {
        if (!(isRepeated || callee.IsRecursive) || !Array.Exists(call.Arguments, IsKnownFunction) || bodyOf(callee) is not Lambda function)
        {
            return null;
        }

        // A left fold is copied even where no loop reaches, or its thunks would nest as deep as its list is long.
        if (!isRepeated && LeftFold.Of(callee, function) is not { Changing.Count: > 0 })
        {
            return null;
        }
        var known = Enumerable.Range(0, callee.Arity).Where(i => IsKnownFunction(call.Arguments[i]) && IsCalledAndKept(callee, function, i)).ToList();
        if (known.Count == 0 || (callee.IsRecursive && known.Count == callee.Arity))
        {
            return null;
        }
        return new Apply(copy(callee.IsRecursive ? AsLocalLoop(callee, function, known) : function, call.Site),
            [.. call.Arguments.Select((argument, i) => known.Contains(i) ? Opened(argument) : argument)], call.Site);
    }

    public static bool IsKnownFunction(Term term) =>
        term is Lambda or Global { Definition.Arity: > 0 } || (term is Apply { Callee: { } callee } call && call.Arguments.Length < callee.Arity);

    /// <summary>Whether the function calls that parameter, and passes it unchanged whenever it names itself.</summary>
    private static bool IsCalledAndKept(Definition self, Lambda function, int index)
    {
        var parts = function.Descendants().ToList();
        bool PassesItOn(Term part) => part is Apply call && call.Callee == self && call.Arguments.Length >= self.Arity && IsParameter(call.Arguments[index]);
        var isCalled = parts.Exists(part => part is Apply call && IsParameter(call.Function));
        return isCalled && parts.Count(part => (part as Global)?.Definition == self) == parts.Count(PassesItOn);

        bool IsParameter(Term term) => (term as Local)?.Var == function.Binders[index];
    }

    /// <summary>The function, around a local one that recurses on the other parameters alone.</summary>
    private static Lambda AsLocalLoop(Definition self, Lambda function, List<int> known)
    {
        var loop = new Var(self.Name);
        Var[] outer = [.. function.Binders.Select((parameter, i) => known.Contains(i) ? parameter : new Var(parameter.Name))];
        var first = new Apply(new Local(loop), [.. Others(outer).Select(parameter => new Local(parameter))], null);
        return new Lambda(outer, new LetRec([loop], [new Lambda(Others(function.Binders), Looping(function.Body), function.Site)], first), function.Site);

        T[] Others<T>(T[] all) => [.. all.Where((_, i) => !known.Contains(i))];

        Term Looping(Term term) => term is Apply call && call.Callee == self
            ? new Apply(new Local(loop), Array.ConvertAll(Others(call.Arguments), Looping), call.Site)
            : term.Map(Looping);
    }

    /// <summary>A partial application as a lambda, with its arguments still shared between the calls.</summary>
    private static Term Opened(Term function)
    {
        if (function is not Apply { Callee: { } callee } partial)
        {
            return function;
        }
        Var[] all = [.. Enumerable.Range(0, callee.Arity).Select(_ => new Var("arg"))];
        var call = new Apply(partial.Function, Array.ConvertAll(all, Term (parameter) => new Local(parameter)), partial.Site);
        return new Apply(new Lambda(all, call, partial.Site), partial.Arguments, partial.Site);
    }
}
