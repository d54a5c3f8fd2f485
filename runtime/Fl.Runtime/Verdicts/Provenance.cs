using Fl.Circuits;
using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Verdicts;

/// <summary>What one statement has seen.</summary>
internal sealed class Sight
{
    public bool IsSuspect { get; set; }
}

/// <summary>
/// Which simulations the running statement may see. A run's value outlives its statement only inside a top-level value
/// that can simulate, and the compiler names those that each statement can reach. So each of them carries what is known
/// of its runs to the later statements that reach it.
/// </summary>
internal sealed class Provenance(Machine machine)
{
    private readonly Dictionary<string, Holding> holdings = [];
    private readonly Dictionary<Circuit, int> earliestInView = [];
    private Holding[] reachable = [];

    /// <summary>Whether the statement may see the value of a simulation that was cut short.</summary>
    public bool IsSuspect => Current.IsSuspect;

    /// <summary>A new one for each statement.</summary>
    public Sight Current { get; private set; } = new();

    /// <summary>The runs that computed, in earlier statements, the values that this one can reach.</summary>
    public Evidence Inherited { get; private set; } = new();

    public void BeginStatement(string simulating, bool continues)
    {
        if (!continues)
        {
            (reachable, Current, Inherited) = ([], new Sight(), new Evidence());
            earliestInView.Clear();
        }
        if (simulating.Length > 0)
        {
            Reach(simulating.Split(' '));
        }
    }

    public void Record(RunRecord run)
    {
        earliestInView.TryAdd(run.Circuit, run.Number);
        foreach (var holding in reachable)
        {
            // A value is under evaluation while its own runs are made, unless it is data or a function, which may put them off.
            var value = holding.Value ??= machine.TopLevelValue(holding.Name);
            if (value?.Word == Words.BlackHole)
            {
                holding.Evidence.Add(run);
            }
            if (value is { Word: Words.BlackHole } or { Kind: Words.DataKind or Words.FunctionKind })
            {
                holding.Earliest.TryAdd(run.Circuit, run.Number);
            }
        }
        if (run.WasCutShort)
        {
            Suspect();
        }
    }

    /// <summary>Notes that the statement has seen a simulation that was cut short.</summary>
    public void Suspect()
    {
        Current.IsSuspect = true;
        foreach (var holding in reachable)
        {
            holding.IsSuspect = true;
        }
    }

    /// <summary>Whether a probe of a circuit's last run may have been meant for an earlier one.</summary>
    /// <param name="replacedAnother">Whether the circuit had a run before the last.</param>
    public bool MayMeanAnother(RunRecord last, bool replacedAnother) => earliestInView.TryGetValue(last.Circuit, out var earliest)
        ? earliest != last.Number
        // With no run in view, a probe in a top-level value may have been declared before the last run was made.
        : replacedAnother && reachable.Length > 0;

    private void Reach(string[] names)
    {
        var added = Array.ConvertAll(names, name => holdings.TryGetValue(name, out var known) ? known : holdings[name] = new Holding(name));
        reachable = [.. reachable, .. added];
        foreach (var holding in added)
        {
            Inherited.Add(holding.Evidence);
            foreach (var (circuit, number) in holding.Earliest)
            {
                earliestInView[circuit] = Math.Min(number, earliestInView.GetValueOrDefault(circuit, number));
            }
        }
        if (Array.Exists(added, holding => holding.IsSuspect))
        {
            Suspect();
        }
    }

    /// <summary>What is known of the runs in one top-level value.</summary>
    private sealed class Holding(string name)
    {
        public string Name => name;

        public Value? Value { get; set; }

        public bool IsSuspect { get; set; }

        public Evidence Evidence { get; } = new();

        /// <summary>By circuit, the number of the first run that it may hold.</summary>
        public Dictionary<Circuit, int> Earliest { get; } = [];
    }
}
