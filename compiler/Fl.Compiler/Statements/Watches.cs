using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Compiler.Types;

namespace Fl.Compiler.Statements;

/// <summary>
/// Finds the checks that laziness could skip. A check's value is (), so it can wait unevaluated only in a value made of
/// void, lists and pairs. Where such a value is passed, stored or named, the run is told of it as it is built, and warns
/// at its end if a part is still unevaluated.
/// </summary>
internal sealed class Watches(StandardLibrary library, IReadOnlyDictionary<Term, LazyUse> uses)
{
    /// <summary>The local names whose values can run a check.</summary>
    private readonly HashSet<Var> checking = [];

    /// <summary>Rewrites a typed term.</summary>
    public Term Add(Term term) => Checks(term) ? Rewrite(term) : term;

    private static bool HoldsOnlyEffects(FlType type) => type.Expanded is NamedType named && (named.Name == TypeName.Void
        || ((named.Name == TypeName.List || named.Name == TypeName.Pair) && Array.TrueForAll(named.Arguments, HoldsOnlyEffects)));

    private static bool Contains(Term term, Predicate<Term> isWanted) => isWanted(term) || (term is Clauses clauses
        ? Array.Exists(clauses.Rows, row => Contains(row.Body, isWanted))
        : !term.IsConstant && Array.Exists(term.Children, child => Contains(child, isWanted)));

    private static bool Mentions(Term term, Var name) =>
        Contains(term, part => (part as Local)?.Var == name || (part is Clauses clauses && clauses.Subjects.Contains(name)));

    private bool Checks(Term term) => Contains(term, part => part switch
    {
        Operator { Meaning: Builtin builtin } => builtin.Name == "check",
        Global global => global.Definition.Checks,
        Local local => checking.Contains(local.Var),
        _ => false,
    });

    private Term Rewrite(Term term) => term switch
    {
        Clauses clauses => RewriteRows(clauses),
        Let let => RewriteLet(let),
        LetRec group => RewriteGroup(group),
        Apply { Function: Operator { Meaning: Builtin { Name: "seq" or "fseq" or "catch" } control } } call => RewriteControl(call, control),
        Apply or Construct => Watching(term, term.Children.Length),
        _ => term.Map(Rewrite),
    };

    private Clauses RewriteRows(Clauses clauses)
    {
        var rows = Array.ConvertAll(clauses.Rows, row => row with { Body = Rewrite(row.Body) });
        return new Clauses(clauses.Subjects, rows, clauses.Failure, clauses.Site) { IsLazy = clauses.IsLazy, GuardsCells = clauses.GuardsCells };
    }

    private Let RewriteLet(Let let)
    {
        if (Checks(let.Value))
        {
            checking.Add(let.Var);
        }
        var body = Rewrite(let.Body);

        // A name that nothing mentions draws the compiler's own warning.
        var watched = Watched(let.Value) is { } use && Mentions(let.Body, let.Var) ? After(let.Var, use, body) : body;
        return new Let(let.Var, Rewrite(let.Value), watched);
    }

    private Term RewriteGroup(LetRec group)
    {
        if (Array.Exists(group.Values, Checks))
        {
            checking.UnionWith(group.Binders);
        }
        return group.Map(Rewrite);
    }

    // These operators evaluate their operands, or skip one on purpose. Only seq leaves a part of one undone.
    private Term RewriteControl(Apply call, Builtin control)
    {
        var leavesParts = control.Name == "seq" && Watched(call.Arguments[0]) is { } left && left.Type.As(TypeName.Void) is null;
        return Watching(call, leavesParts ? 2 : 0);
    }

    /// <summary>Names and watches those of a term's first children that hold checks.</summary>
    private Term Watching(Term term, int count)
    {
        if (term.IsConstant)
        {
            return term;
        }
        var (children, named) = (Array.ConvertAll(term.Children, Rewrite), new List<(Var Name, Term Value, LazyUse Use)>());
        for (var i = 0; i < count; i++)
        {
            if (Watched(term.Children[i]) is { } use)
            {
                named.Add((new Var("obligation"), children[i], use));
                children[i] = new Local(named[^1].Name);
            }
        }
        return Enumerable.Reverse(named).Aggregate(term.With(children), (body, item) => new Let(item.Name, item.Value, After(item.Name, item.Use, body)));
    }

    private LazyUse? Watched(Term term) => uses.GetValueOrDefault(term) is { } use && HoldsOnlyEffects(use.Type) && Checks(term) ? use : null;

    private Let After(Var obligation, LazyUse use, Term body) =>
        new(new Var("watched"), library.Call("watch", use.Site, new Local(obligation)), body, isStrict: true);
}
