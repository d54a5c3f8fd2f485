using System.Numerics;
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
        var special = Specialised(call, callee, isRepeated);
        Changed |= special is not null;
        return special ?? term;
    }

    private Apply? Specialised(Apply call, Definition callee, bool isRepeated)
    {
        var isTelling = Array.Exists(call.Arguments, argument => IsKnownFunction(argument) || TextWalk.IsExploded(argument));
        if (!isTelling || !(isRepeated || callee.IsRecursive) || bodyOf(callee) is not Lambda function)
        {
            return null;
        }

        // A left fold is copied even where no loop reaches, or its thunks would nest as deep as its list is long.
        if (!isRepeated && LeftFold.Of(callee, function) is not { Changing.Count: > 0 })
        {
            return null;
        }
        var places = Enumerable.Range(0, callee.Arity);
        var known = places.Where(i => IsKnownFunction(call.Arguments[i]) && IsCalledAndKept(callee, function, i)).ToList();
        var walk = new TextWalk(callee, function, library);
        var texts = places.Where(i => callee.IsRecursive && TextWalk.IsExploded(call.Arguments[i]) && walk.OnlyWalks(i))
            .ToDictionary(i => i, _ => new Var("text"));
        if (known.Count + texts.Count == 0 || (callee.IsRecursive && known.Count == callee.Arity))
        {
            return null;
        }
        Term Passed(Term argument, int i) => known.Contains(i) ? Opened(argument) : texts.ContainsKey(i) ? argument.Children[0] : argument;
        var special = callee.IsRecursive ? AsLocalLoop(callee, walk.Over(texts), known, texts) : function;
        return new Apply(copy(special, call.Site), [.. call.Arguments.Select(Passed)], call.Site);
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
    private static Lambda AsLocalLoop(Definition self, Lambda function, List<int> known, Dictionary<int, Var> texts)
    {
        var loop = new Var(self.Name);
        Var[] outer = [.. function.Binders.Select((parameter, i) => known.Contains(i) ? parameter : texts.GetValueOrDefault(i) ?? new Var(parameter.Name))];
        Term[] start = [.. outer.Select(Term (parameter, i) => texts.ContainsKey(i) ? new Literal(BigInteger.Zero) : new Local(parameter))];
        var first = new Apply(new Local(loop), Others(start), null);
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
