using Fl.Bdd;
using Fl.Logic;
using Fl.Simulation.Engine;

namespace Fl.Simulation;

/// <summary>What stays the same from one simulation to the next.</summary>
public sealed record SimulatorSettings
{
    /// <summary>Names variables in reports and waveforms.</summary>
    public Func<Variable, string> NameOf { get; init; } = variable => $"v{variable.Index}";

    /// <summary>The steps that a transistor circuit has to settle after its inputs change. What still changes then becomes X.</summary>
    public int StepLimit { get; init; } = 100;

    /// <summary>The most products that a report shows of one formula.</summary>
    public int MaxProducts { get; init; } = 5;

    /// <summary>Whether a report gives the other names of the failing node.</summary>
    public bool ShowsAliases { get; init; } = true;

    /// <summary>Whether a report gives the condition of a failure.</summary>
    public bool ShowsFormulas { get; init; } = true;

    /// <summary>Whether to warn where -i lets an overconstrained node pass.</summary>
    public bool WarnsOfExcusedAntecedent { get; init; } = true;

    /// <summary>Whether to warn where -i lets a failing consequent pass because a node is overconstrained.</summary>
    public bool WarnsOfExcusedConsequent { get; init; } = true;

    /// <summary>A run whose stimulus changes this often repays the preparation of a faster inner loop.</summary>
    internal int LongRun { get; init; } = 200;

    /// <summary>The steps that a run takes before it first thinks of packing its gates into words: a power of two.</summary>
    internal int StepsBeforePacking { get; init; } = 64;

    /// <summary>Whether gates are packed only where that is likely to save time.</summary>
    internal bool WeighsPacking { get; init; } = true;
}

/// <summary>Checks trajectory assertions by symbolic simulation, on the one thread that uses its BDD manager.</summary>
public sealed class Simulator
{
    /// <summary>Kept between runs, so that a small run on a large circuit costs only its cone.</summary>
    private readonly Scratch scratch = new();
    private readonly Prover prover;

    public Simulator(BddManager bdd, SimulatorSettings? settings = null)
        : this(new Prover(bdd, new ProverOptions(ProofEngine.Bdd)), settings ?? new())
    {
    }

    internal Simulator(Prover prover, SimulatorSettings settings) => (this.prover, Settings) = (prover, settings);

    public SimulatorSettings Settings { get; set; }

    /// <summary>The time being simulated, if any. Any thread may ask.</summary>
    public long? Time => scratch.Time is >= 0 and var time ? time : null;

    /// <summary>The node and time being computed, now or when the last run was cancelled. Any thread may ask.</summary>
    internal string? Culprit => scratch.Running?.DescribeCulprit() ?? scratch.Interrupted;

    internal long PackedSteps => scratch.PackedSteps;

    /// <summary>Simulates, and writes the waveform file if the options name one. This is a safe point of the BDD manager.</summary>
    /// <exception cref="Diagnostics.DiagnosticException">A node is unknown, a time is negative, or the BDDs outgrew their memory.</exception>
    public SimulationResult Run(SimulationRequest request)
    {
        var assertions = request.Antecedent.Concat(request.Consequent).SelectMany(entry => new[] { entry.Guard, entry.Value });
        foreach (var edge in assertions.Concat(request.Weakenings.Select(entry => entry.Guard)))
        {
            prover.Bdd.Checked(edge);
        }
        var result = new SimulationResult(new Problem(request, prover, Settings, scratch));
        try
        {
            result.Simulate();
            if (request.Options.WaveformFile is { } file)
            {
                result.WriteWaveforms(file);
            }
            return result;
        }
        catch
        {
            result.Dispose();
            throw;
        }
    }
}
