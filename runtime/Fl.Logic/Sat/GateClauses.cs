using System.Runtime.CompilerServices;
using Fl.Logic.Formulas;

namespace Fl.Logic.Sat;

/// <summary>Where clauses go: to the built-in solver, or into a file for another.</summary>
internal delegate void ClauseSink(params ReadOnlySpan<Literal> clause);

/// <summary>Tseitin's encoding of one gate.</summary>
internal static class GateClauses
{
    /// <summary>Says that a literal equals a gate, given the literals of its operands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Write(ClauseSink add, Ite gate, Literal output, Literal test, Literal then, Literal otherwise)
    {
        add(!test, !then, output);
        if (gate.IsAnd)
        {
            add(test, !output);
            add(then, !output);
            return;
        }
        add(!test, then, !output);
        add(test, !otherwise, output);
        add(test, otherwise, !output);
        if (!gate.IsXor)
        {
            // Redundant, but branches that agree then propagate without the test.
            add(!then, !otherwise, output);
            add(then, otherwise, !output);
        }
    }
}
