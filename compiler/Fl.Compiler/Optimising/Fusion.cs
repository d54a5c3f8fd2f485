using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Optimising;

/// <summary>How often code is likely to run. Each value is the fewest stages of a pipeline that are worth fusing there.</summary>
internal enum Heat
{
    Repeated = 1,

    /// <summary>In a function that no loop calls.</summary>
    Cold = 2,

    /// <summary>Outside every function.</summary>
    Once = 3,
}

/// <summary>
/// Turns a pipeline of list functions into loops with no lists between them. The laws are FL definitions, in the
/// standard library's fusion.fl. Outside loops a short pipeline is left alone: its precompiled stages cost less than the JIT would.
/// </summary>
internal sealed class Fusion(StandardLibrary library, Func<Definition, Term?> unfolding, Func<Definition, LeftFold?> leftFold, Func<Term, Site?, Term> copy)
{
    public bool Changed { get; set; }

    /// <summary>Applies one law to each pipeline. Outside functions, only a loop over a long one is likely to repay that.</summary>
    public Term Step(Term term, Heat heat)
    {
        if (term is Apply call && (Advance(call) ?? (heat == Heat.Once ? null : BeginFold(call, (int)heat)) ?? BeginLoop(call, (int)heat)) is { } rewritten)
        {
            Changed = true;
            return rewritten;
        }
        return term.Map(child => Step(child, term is Lambda ? Heat.Repeated : heat));
    }

    /// <summary>Opens each fold and loop that is left.</summary>
    public Term Finish(Term term) =>
        term is Apply call && library.LawName(call) is ("fold" or "loop") and var name
            ? Law(name, Array.ConvertAll(call.Arguments, Finish), call.Site)
            : term.Map(Finish);

    private Apply? BeginFold(Apply call, int fewestStages) => (library.LawName(call), call.Arguments) switch
    {
        ("map", [_, var list]) when Stages(list) >= fewestStages => Law("map_by_fold", call.Arguments, call.Site),
        ("flat", [var list]) when Stages(list) >= fewestStages => Law("flat_by_fold", call.Arguments, call.Site),
        ("append", [var list, _]) when Stages(list) > fewestStages => Law("append_by_fold", call.Arguments, call.Site),
        ("itlist", [_, var list, _]) when Stages(list) >= fewestStages => Law("itlist_by_fold", call.Arguments, call.Site),
        _ => null,
    };

    private Apply? BeginLoop(Apply call, int fewestStages)
    {
        // A fold that is given a function gets a copy of its own anyway, and without the list it may need no space.
        var fewest = Array.Exists(call.Arguments, Specialiser.IsKnownFunction) ? 1 : fewestStages;
        bool IsPipeline(Term argument) => Stages(argument) >= fewest;
        if (call.Callee is not { IsRecursive: true } callee || call.Arguments.Length != callee.Arity || !Array.Exists(call.Arguments, IsPipeline))
        {
            return null;
        }
        return leftFold(callee) is { } fold && Stages(call.Arguments[fold.List]) >= (fold.Changing.Count > 0 ? fewest : fewestStages)
            ? new Apply(copy(fold.ByLoop(library.Law("loop"), term => copy(term, null)), call.Site), call.Arguments, call.Site)
            : null;
    }

    /// <summary>Takes the last stage of the list into a fold or a loop.</summary>
    private Term? Advance(Apply call) => (library.LawName(call), call.Arguments) switch
    {
        ("fold" or "loop", [var step, Let { IsStrict: false } let, .. var rest]) when Stages(let) > 0 =>
            new Let(let.Var, let.Value, new Apply(call.Function, [step, let.Body, .. rest], call.Site)),
        (("fold" or "loop") and var consumer, [var step, Apply list, .. var rest]) when Stages(list) > 0 => library.LawName(list) is { } producer
            ? Law($"{consumer}_{producer}", [step, .. list.Arguments, .. rest], call.Site)
            : new Apply(call.Function, [step, new Apply(copy(unfolding(list.Callee!)!, list.Site), list.Arguments, list.Site), .. rest], call.Site),
        _ => null,
    };

    private int Stages(Term list) => list switch
    {
        Let { IsStrict: false } let => Stages(let.Body),
        Apply { Callee: { } callee } call when call.Arguments.Length == callee.Arity => library.LawName(call) switch
        {
            "map" or "flat" => 1 + Stages(call.Arguments[^1]),
            "append" => Stages(call.Arguments[0]) is > 0 and var before ? 1 + before : 0,
            "upto" or "downto" => 1,
            null when unfolding(callee) is Lambda function => Stages(function.Body),
            _ => 0,
        },
        _ => 0,
    };

    private Apply Law(string name, Term[] arguments, Site? site) => new(copy(library.Law(name).Source, site), arguments, site);
}
