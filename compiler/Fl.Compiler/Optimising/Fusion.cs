using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Optimising;

/// <summary>
/// Turns a pipeline of list functions into loops with no lists between them. The laws are FL definitions, in the
/// standard library's fusion.fl. A short pipeline is left alone: its precompiled stages cost less than the JIT would.
/// </summary>
internal sealed class Fusion(StandardLibrary library, Func<Definition, Term?> unfolding, Func<Term, Site?, Term> copy)
{
    private const int FewestStages = 2;

    public bool Changed { get; set; }

    /// <summary>Applies one law to each pipeline inside a function.</summary>
    public Term Step(Term term, bool isInFunction = false)
    {
        if (isInFunction && term is Apply call && Rewrite(call) is { } rewritten)
        {
            Changed = true;
            return rewritten;
        }
        return term.Map(child => Step(child, isInFunction || term is Lambda));
    }

    /// <summary>Makes a loop of each fold that is left.</summary>
    public Term Finish(Term term) => term is Apply call && library.LawName(call) == "fold" ? Law("fold", Array.ConvertAll(call.Arguments, Finish), call.Site) : term.Map(Finish);

    private Term? Rewrite(Apply call) => (library.LawName(call), call.Arguments) switch
    {
        ("map", [_, var list]) when Stages(list) >= FewestStages => Law("map_by_fold", call.Arguments, call.Site),
        ("flat", [var list]) when Stages(list) >= FewestStages => Law("flat_by_fold", call.Arguments, call.Site),
        ("append", [var list, _]) when Stages(list) > FewestStages => Law("append_by_fold", call.Arguments, call.Site),
        ("itlist", [_, var list, _]) when Stages(list) >= FewestStages => Law("itlist_by_fold", call.Arguments, call.Site),
        ("fold", [var step, Let { IsStrict: false } let, var end]) when Stages(let) > 0 => new Let(let.Var, let.Value, new Apply(call.Function, [step, let.Body, end], call.Site)),
        ("fold", [var step, Apply list, var end]) when Stages(list) > 0 => library.LawName(list) is { } producer
            ? Law($"fold_{producer}", [step, .. list.Arguments, end], call.Site)
            : new Apply(call.Function, [step, new Apply(copy(unfolding(list.Callee!)!, list.Site), list.Arguments, list.Site), end], call.Site),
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
