using System.Runtime.CompilerServices;
using Fl.Logic;

namespace Fl.Simulation.Engine;

/// <summary>
/// Four-valued operations for one run, recorded in the shared formula graph. BDDs are built only for what is looked at,
/// and only while they are cheap. Whatever builds or compares is a safe point, so it takes values that a root holds.
/// </summary>
/// <param name="isEager">
/// Whether cheap operations are done at once. Nearly every transistor node feeds back on itself,
/// and there a recorded value seems to change at each step.
/// </param>
/// <param name="needsBdds">Whether the run builds every BDD that it looks at, whatever the engine.</param>
internal sealed class RailLogic(Prover prover, bool isEager, bool needsBdds)
{
    private const int CheapOperation = 100;

    /// <summary>A long run of cheap steps never runs out, since each value that is built in time earns this many more.</summary>
    private const long StepsEarned = 2000;

    private readonly FormulaGraph graph = prover.Graph;
    private long stepsLeft = needsBdds ? BddBuilder.Unlimited : prover.StepsUnasked;

    public bool IsEager => isEager;

    public long Time { get; set; }

    /// <summary>Says on whose behalf gates are being recorded: a cell, or -1.</summary>
    public void Serve(int cell) => graph.Origin = new GateOrigin(cell, (uint)Math.Min(Time, uint.MaxValue));

    /// <summary>Allows at least so many more steps.</summary>
    public void Allow(long steps) => stepsLeft = Math.Max(stepsLeft, steps);

    public DualRail Resolve(DualRail value) => new(graph.Resolve(value.High), graph.Resolve(value.Low));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Formula And(Formula a, Formula b) =>
        a.IsConstant ? (a.Code == 0 ? a : b) : b.IsConstant ? (b.Code == 0 ? b : a) : Ite(a, b, Formula.False);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Formula Or(Formula a, Formula b) => !And(!a, !b);

    public DualRail And(DualRail a, DualRail b) => new(And(a.High, b.High), Or(a.Low, b.Low));

    /// <summary>The value that has the information of both.</summary>
    public DualRail Join(DualRail a, DualRail b) => new(And(a.High, b.High), And(a.Low, b.Low));

    /// <summary>The value that has only the information common to both.</summary>
    public DualRail Meet(DualRail a, DualRail b) => new(Or(a.High, b.High), Or(a.Low, b.Low));

    public Formula Ite(Formula test, Formula then, Formula otherwise)
    {
        if (!isEager)
        {
            return graph.Ite(test, then, otherwise);
        }
        (test, then, otherwise) = (graph.Resolve(test), graph.Resolve(then), graph.Resolve(otherwise));
        var areBuilt = !test.IsGate && !then.IsGate && !otherwise.IsGate;
        return areBuilt && graph.Bdd.TryCheapIte(test.Edge, then.Edge, otherwise.Edge, CheapOperation, out var result)
            ? Formula.Of(result)
            : graph.Resolve(graph.Ite(test, then, otherwise));
    }

    /// <summary>A formula's BDD, if the run's allowance suffices for it; or else the formula.</summary>
    public Formula TryBuild(Formula formula)
    {
        if (graph.Resolve(formula).IsGate && stepsLeft > 0)
        {
            var stepsBefore = graph.Bdd.Steps;
            prover.BuildCheaply(formula, stepsLeft);
            stepsLeft = graph.Resolve(formula).IsGate ? 0 : stepsLeft + StepsEarned - (graph.Bdd.Steps - stepsBefore);
        }
        return graph.Resolve(formula);
    }

    /// <summary>Says whether both rails now have their BDDs.</summary>
    public bool TryBuild(in DualRail value) => !TryBuild(value.High).IsGate && !TryBuild(value.Low).IsGate;

    /// <summary>Builds a formula's BDD, unless a step of that has more than so many nodes.</summary>
    public void BuildIfSmall(Formula formula, int nodes) => prover.Builder.BuildIfSmall(formula, nodes);

    /// <summary>Whether two values are the same under every assignment.</summary>
    public bool AreEqual(in DualRail a, in DualRail b)
    {
        if (TryBuild(in a) && TryBuild(in b))
        {
            return Resolve(a) == Resolve(b);
        }
        return prover.AreEqual(a.High, b.High) && prover.AreEqual(a.Low, b.Low);
    }

    /// <summary>Whether a short search finds that one value was made from another.</summary>
    public bool IsMadeFrom(DualRail value, DualRail source)
    {
        var steps = 40;
        var known = Resolve(source);
        return Search(value.High) || Search(value.Low);

        bool Search(Formula formula)
        {
            formula = graph.Resolve(formula);
            if (formula.IsConstant || steps-- <= 0)
            {
                return false;
            }
            if ((formula.Code ^ known.High.Code) <= 1 || (formula.Code ^ known.Low.Code) <= 1)
            {
                return true;
            }
            return formula.IsGate && graph.OperandsOf(formula.Index) is var (test, then, otherwise) && (Search(test) || Search(then) || Search(otherwise));
        }
    }
}
