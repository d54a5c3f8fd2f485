using Fl.Circuits;
using Fl.Logic.Sat;
using Fl.Runtime.Evaluation;
using Fl.Simulation.Explaining;
using Fl.Simulation.Safety;

namespace Fl.Runtime.Verdicts;

/// <summary>One thing to check of every run of a circuit.</summary>
/// <param name="Nodes">The nodes that it reads.</param>
/// <param name="Holds">Gives its wire from those of its nodes.</param>
internal sealed record SafetyClaim(string Name, List<Node> Nodes, Func<GateNetwork, List<Wire>, Wire> Holds)
{
    /// <summary>Whether it should hold in some cycle of some run, and not in all.</summary>
    public bool IsCover { get; init; }

    /// <summary>The node at whose rises it is read, if it has a clock of its own.</summary>
    public Node? Clock { get; init; }

    /// <summary>Whether its one node must be 1 in every step.</summary>
    public bool IsContinuous { get; init; }

    /// <summary>FILE:LINE, or nothing.</summary>
    public string Place { get; init; } = "";
}

/// <summary>Checks claims of one circuit for all time, under some assumptions, and reports each.</summary>
internal sealed class SafetyChecks
{
    /// <summary>Assumptions that end every run this soon leave little to prove.</summary>
    private const int ShortRun = 8;

    private readonly Machine m;
    private readonly List<SafetyClaim> assumptions, claims;
    private readonly CycleModel model;
    private readonly TransitionSystem system;
    private readonly Dictionary<SafetyClaim, (int Place, Wire Wire)> targets = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<SafetyClaim, List<Sample>> samples = new(ReferenceEqualityComparer.Instance);
    private readonly Reachability reachability;

    public SafetyChecks(Machine m, Circuit circuit, ClockCycle clock, List<SafetyClaim> assumptions, List<SafetyClaim> claims)
    {
        (this.m, this.assumptions, this.claims) = (m, assumptions, claims);
        var network = new GateNetwork();
        var watched = assumptions.Concat(claims).SelectMany(claim => Sampling.Watched(claim.Nodes, claim.Clock, clock)).Distinct();
        var continuous = claims.Where(claim => claim.IsContinuous).SelectMany(claim => claim.Nodes);
        model = new CycleModel(network, circuit, clock, [.. watched], (_, _) => network.AddInput(), continuous, m.Cancellation);
        var assumed = assumptions.Select(WireOf).Aggregate(Wire.True, network.And);
        system = new TransitionSystem(network, model.Registers.ConvertAll(register => register.Bit), assumed);
        foreach (var claim in claims.OrderBy(claim => claim.IsCover))
        {
            targets[claim] = (targets.Count, WireOf(claim).NegatedIf(!claim.IsCover));
        }
        reachability = ReachabilityOf(m, system, [.. targets.Values.Select(target => target.Wire)], claims.Count(claim => !claim.IsCover));

        // A cover is met at some sample, and anything else holds unless it fails at one.
        Wire WireOf(SafetyClaim claim)
        {
            samples[claim] = Sampling.Of(claim.Name, claim.IsContinuous ? claim.Nodes : [], claim.Clock, model, network);
            Wire At(int step) => claim.Holds(network, claim.Nodes.ConvertAll(node => model.ValueOf(node, step))).NegatedIf(!claim.IsCover);
            return samples[claim].Select(sample => network.And(sample.Happens, At(sample.Step))).Aggregate(network.Or).NegatedIf(!claim.IsCover);
        }
    }

    public static Reachability ReachabilityOf(Machine m, TransitionSystem system, Wire[] targets, int assertions) =>
        new(system, targets, assertions, AbcPdr.Find() is { } program ? new AbcPdr(program, m.Guard.MemoryLimit) : null);

    public static SolverOptions OptionsOf(Machine m) => new(m.Options.Settings.StressBdds, m.Cancellation);

    public static string DepthOf(Reachability reachability, string known) =>
        reachability.Depth == 0 ? "no cycle was covered" : $"{known} up to depth {reachability.Depth}, which is cycles 0 to {reachability.Depth - 1}";

    public static CheckResult Limit(string name, Reachability reachability, string known) => new(name, Passed: false)
    {
        ReachedLimit = true,
        Report = $"  {DepthOf(reachability, known)}, and nothing more is known\n{(reachability.HasAbc ? "" : $"  hint: {AbcPdr.HowToInstall}\n")}",
    };

    public static void Export(Machine m, string name, TransitionSystem system, Wire bad)
    {
        if (m.Ledger.Exports is { } folder && system.CutTo([bad]).Plain(bad) is var (plain, plainBad))
        {
            folder.Write(name, plain.Network, plainBad, plain.AsLatches(), input => $"n{input}");
        }
    }

    public void Run()
    {
        foreach (var claim in claims)
        {
            var runner = new CheckRunner(m, claim.Name) { Progress = () => $": {DepthOf(reachability, KnownOf(claim))}" };
            runner.Run(() => Decide(claim, runner));
        }
    }

    private static string KnownOf(SafetyClaim claim) => claim.IsCover ? "it is not met" : "it holds";

    /// <summary>What decides a claim in a run: its nodes where it is read, and its clock if that is gated.</summary>
    private IEnumerable<(Node, int)> Watched(SafetyClaim claim) => samples[claim].SelectMany(sample =>
    {
        var read = claim.Nodes.Select(node => (node, sample.Step));
        return claim.Clock is { } clock && sample.Happens != Wire.True
            ? read.Concat([(clock, sample.Step), (clock, (sample.Step + 1) % model.Clock.Period)])
            : read;
    });

    private CheckResult Decide(SafetyClaim claim, CheckRunner runner)
    {
        var failed = new CheckResult(claim.Name, Passed: false);
        var prefix = claim.Place.Length > 0 ? $"  {claim.Place}: " : "  ";
        if (!claim.IsCover)
        {
            Export(m, claim.Name, system, targets[claim].Wire);
        }
        if (!reachability.CanRun(1, OptionsOf(m)))
        {
            return failed with { Report = "  no first cycle meets the assumption, so nothing would be proved\n" };
        }
        var reach = reachability.Settle(targets[claim].Place, OptionsOf(m));
        runner.Method = reach.Method;
        if (reach.Trace is { } trace)
        {
            return Replay(claim, trace, prefix);
        }
        if (reach.Answer == Answer.Unknown)
        {
            return Limit(claim.Name, reachability, KnownOf(claim));
        }
        if (claim.IsCover)
        {
            return failed with { Report = $"{prefix}no run ever meets this cover\n" };
        }
        DoubtProof();
        return failed with { Passed = true };
    }

    private void DoubtProof()
    {
        if (model.IsFrozen && !model.Clock.HasEdge)
        {
            m.Ledger.Doubt("no register ever changes; does the clock have an edge?", once: true);
        }
        if (model.Clock.RaisedTwice() is { } node)
        {
            m.Ledger.Doubt($"{node} rises more than once in the cycle, which hides the states between its edges", once: true);
        }
        if (assumptions.Count > 0 && !reachability.CanRun(ShortRun, OptionsOf(m)))
        {
            m.Ledger.Doubt($"no run meets the assumption for {ShortRun} cycles, so little is proved", once: true);
        }
    }

    private CheckResult Replay(SafetyClaim claim, CycleTrace trace, string prefix)
    {
        var run = new CycleRun(model, system, trace, [.. assumptions.Append(claim).SelectMany(Watched).Distinct()]);
        (Node, int)? blamed = claim is { IsCover: false, Nodes: [var only] }
            ? samples[claim].Select(sample => (only, sample.Step)).MinBy(watch => run.ValueOf(watch, run.LastCycle))
            : null;
        using var replay = m.Simulations.Simulator.Run(run.ToRequest(blamed));
        var assumed = assumptions.SelectMany(Watched).Select(watch => watch.Item1).ToHashSet();
        var unknown = CycleReport.FirstUnknown(run, replay, (node, cycle) => cycle == run.LastCycle || assumed.Contains(node));
        if (claim.IsCover && unknown is null)
        {
            return new CheckResult(claim.Name, Passed: true);
        }
        var values = claim.Nodes.Count > 1 ? claim.Nodes.Select(node => (node, run.ValueOf((node, 0), run.LastCycle))) : [];
        string[] lines =
        [
            $"{prefix}it {(claim.IsCover ? "is met" : "fails")} in cycle {run.LastCycle}, which starts at time {run.TimeOf(run.LastCycle)}\n",
            unknown is var (node, cycle) ? $"  that takes a value for {run.NameOf(node)}, which is X in cycle {cycle}, and none is ever assumed\n" : "",
            CycleReport.Line("there", run, values),
            CycleReport.Stimulus(run, startsAnywhere: false),
            m.Simulations.Describe(replay) ?? "",
            m.Simulations.Publish(replay, claim.Name),
        ];
        return new CheckResult(claim.Name, Passed: false) { Time = run.TimeOf(run.LastCycle), Node = replay.Explanation?.Node, Report = string.Concat(lines) };
    }
}
