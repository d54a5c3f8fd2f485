using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Optimising;

/// <summary>Runs the core-to-core passes over one definition at a time.</summary>
internal sealed class Optimiser(StandardLibrary library)
{
    private const int LargestUnfolding = 80;
    private const int LargestFused = 1000;
    private const int MostFusionSteps = 32;
    private const int SpecialisingRounds = 4;

    private readonly Dictionary<Definition, Term> simplified = [];
    private readonly Arities arities = new();

    /// <summary>Comes before all else is asked about the definitions that the roots reach.</summary>
    public void Prepare(IReadOnlyList<Definition> roots) => arities.Raise(roots);

    public Term Optimise(Definition definition)
    {
        var term = Fuse(definition, Simplified(definition));

        // A copy may show further calls with known functions.
        for (var round = 0; round < SpecialisingRounds && term.Size < LargestFused; round++)
        {
            var specialiser = new Specialiser(definition, library, Copyable, Copy);
            var next = definition.Arity > 0 ? term.Map(body => specialiser.Step(body, !definition.IsCold)) : specialiser.Step(term, isRepeated: false);
            if (!specialiser.Changed)
            {
                break;
            }
            term = Settle(definition, Settle(definition, next));
        }
        return term;
    }

    private Term Fuse(Definition definition, Term term)
    {
        var fusion = new Fusion(library, Unfolding, AsLeftFold, Copy);
        var steps = 0;
        for (; steps < MostFusionSteps && term.Size < LargestFused; steps++)
        {
            fusion.Changed = false;
            var next = definition.Arity > 0 ? term.Map(body => fusion.Step(body, definition.IsCold ? Heat.Cold : Heat.Repeated)) : fusion.Step(term, Heat.Once);
            if (!fusion.Changed)
            {
                break;
            }
            term = Settle(definition, next);
        }
        return steps == 0 ? term : Settle(definition, Settle(definition, fusion.Finish(term)));
    }

    /// <summary>The body to inline. It is taken before fusion, so that its stages can still join a caller's pipeline.</summary>
    private Term? Unfolding(Definition definition) =>
        definition.IsRecursive || library.IsAppend(definition) || definition.Source.Size > LargestUnfolding ? null : Simplified(definition);

    private Term? Copyable(Definition definition) => definition.Source.Size > 2 * LargestUnfolding ? null : Simplified(definition);

    private LeftFold? AsLeftFold(Definition definition) => Copyable(definition) is { } term ? LeftFold.Of(definition, term) : null;

    private Term Simplified(Definition definition) =>
        simplified.TryGetValue(definition, out var term) ? term : simplified[definition] = Settle(definition, Templates.Extract(definition.Source, library));

    // One pass learns of the single uses that the pass before it made.
    private Term Settle(Definition owner, Term term) => Simplify(owner, Simplify(owner, term));

    private Term Simplify(Definition owner, Term term) => new Simplifier(library, Unfolding, owner is { IsCold: true, Arity: > 0 }).Simplify(term);

    private Term Copy(Term term, Site? caller) => new Simplifier(library, Unfolding, isColdFunction: false).Simplify(term, caller);
}
