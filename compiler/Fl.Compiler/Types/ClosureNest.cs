using System.Collections.Immutable;
using Fl.Compiler.Core;
using Fl.Compiler.Syntax;

namespace Fl.Compiler.Types;

/// <summary>
/// Bounds a nest of quantifiers and lambdas. Each level copies the variables that those within it use, so its code can
/// grow with the square of its depth.
/// </summary>
internal sealed class ClosureNest(TypeContext context)
{
    private const int MaxDepth = 20_000;
    private const int MaxCaptures = 510_000;

    private readonly List<(ImmutableDictionary<string, Binding> Outer, HashSet<string> Captured)> levels = [];
    private int captures;

    public Term Enter(Expr binder, ImmutableDictionary<string, Binding> outer, Func<Term> check)
    {
        if (levels.Count == MaxDepth)
        {
            throw Messages.PastLimit(context.Text.Locate(binder.Span), "quantifiers and lambdas are nested deeper", MaxDepth);
        }
        captures = levels.Count == 0 ? 0 : captures;
        levels.Add((outer, []));
        try
        {
            return check();
        }
        finally
        {
            levels.RemoveAt(levels.Count - 1);
        }
    }

    public void Use(NameExpr name, Binding binding)
    {
        bool IsBoundOutside(int level) => ReferenceEquals(levels[level].Outer.GetValueOrDefault(name.Text), binding);
        for (var level = levels.Count - 1; level >= 0 && IsBoundOutside(level) && levels[level].Captured.Add(name.Text); level--)
        {
            if (++captures > MaxCaptures)
            {
                throw Messages.PastLimit(context.Text.Locate(name.Span), "these nested quantifiers and lambdas capture more variables", MaxCaptures);
            }
        }
    }
}
