using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Optimising;

/// <summary>Runs the core-to-core passes over one definition at a time.</summary>
internal sealed class Optimiser(StandardLibrary library)
{
    private const int LargestUnfolding = 80;
    private const int LargestFused = 1000;
    private const int MostFusionSteps = 32;

    private readonly Dictionary<Definition, Term> simplified = [];

    public Term Optimise(Definition definition)
    {
        var term = Simplified(definition);
        var fusion = new Fusion(library, Unfolding, AsLeftFold, Simplify);
        var steps = 0;
        for (; steps < MostFusionSteps && term.Size < LargestFused; steps++)
        {
            fusion.Changed = false;
            var next = fusion.Step(term);
            if (!fusion.Changed)
            {
                break;
            }
            term = Settle(next);
        }
        return steps == 0 ? term : Settle(Settle(fusion.Finish(term)));
    }

    /// <summary>The body to inline. It is taken before fusion, so that its stages can still join a caller's pipeline.</summary>
    private Term? Unfolding(Definition definition) => definition.IsRecursive || definition.Source.Size > LargestUnfolding ? null : Simplified(definition);

    private LeftFold? AsLeftFold(Definition definition) => definition.Source.Size > 2 * LargestUnfolding ? null : LeftFold.Of(definition, Simplified(definition));

    private Term Simplified(Definition definition) => simplified.TryGetValue(definition, out var term) ? term : simplified[definition] = Settle(Templates.Extract(definition.Source, library));

    // One pass learns of the single uses that the pass before it made.
    private Term Settle(Term term) => Simplify(Simplify(term, null), null);

    private Term Simplify(Term term, Site? caller) => new Simplifier(library, Unfolding).Simplify(term, caller);
}
