using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>Carries values from one time to a later one, through a cone's Previous and Held cells.</summary>
internal sealed class DelayLines(Cone cone, Agenda agenda, Network network, RailLogic logic, int stepLimit)
{
    /// <summary>
    /// A recorded value that goes round a feedback path never looks the same twice. So after this many changes with a
    /// steady stimulus, or sooner if it is seen to be made from the last one, the two are compared in earnest.
    /// </summary>
    private const int ChangesOnTrust = 12;

    private readonly int[] cells = cone.Delays.ToArray();

    /// <summary>By delay: the value for the next step, and its changes since the stimulus numbered in <see cref="countedAt"/>.</summary>
    private readonly DualRail[] next = new DualRail[cone.Delays.Count];
    private readonly int[] changes = new int[cone.Delays.Count];
    private readonly long[] countedAt = new long[cone.Delays.Count];
    private readonly int[] due = new int[cone.Delays.Count];

    /// <summary>The delays that the step limit keeps from following their inputs.</summary>
    private readonly List<int> limited = [];
    private int dueCount;
    private HeldWindows? windows;
    private long stimulus;
    private long activeSteps;

    /// <summary>A cell that still changed when the step limit came, with the time.</summary>
    public (int Cell, long Time)? Unsettled { get; private set; }

    public long NextEvent(long now) => dueCount > 0 ? now + 1 : windows?.NextEvent ?? long.MaxValue;

    public void StimulusChanged()
    {
        stimulus++;
        activeSteps = 0;
        foreach (var delay in limited)
        {
            agenda.Add(agenda.FirstDelay + delay);
        }
        limited.Clear();
    }

    /// <summary>Reads the inputs that changed in the step that has just settled.</summary>
    public void Capture(long time)
    {
        var isOverLimit = activeSteps >= stepLimit;
        for (var item = agenda.Take(agenda.FirstDelay, agenda.FirstPort); item >= 0; item = agenda.Take(item, agenda.FirstPort))
        {
            var delay = item - agenda.FirstDelay;
            var cell = cells[delay];
            ref var gate = ref cone.Cells[cell];
            next[delay] = network.Read(gate.A);
            if (gate.Operation == Operation.Held)
            {
                CaptureHeld(delay, gate.B, time, isOverLimit);
            }
            else if (Differs(delay, ref network[cell], time, isOverLimit))
            {
                due[dueCount++] = delay;
                continue;
            }
            next[delay] = default;
        }
    }

    /// <summary>Shows the delayed values at the start of a step.</summary>
    public void Release(long time)
    {
        activeSteps += dueCount > 0 || windows?.NextEvent <= time ? 1 : 0;
        for (var i = 0; i < dueCount; i++)
        {
            network.Store(cells[due[i]], next[due[i]]);
            next[due[i]] = default;
        }
        dueCount = 0;
        windows?.Release(time, network, logic);
    }

    /// <summary>Builds the BDDs of what is stored, as far as the allowance goes, which frees the gates behind them.</summary>
    public void BuildState()
    {
        for (var delay = 0; delay < cells.Length; delay++)
        {
            logic.TryBuild(in next[delay]);
            logic.TryBuild(in network[cells[delay]]);
        }
    }

    public void VisitFormulas(FormulaVisitor visitor)
    {
        visitor.Visit(next);
        windows?.VisitFormulas(visitor);
    }

    private void CaptureHeld(int delay, int steps, long time, bool isOverLimit)
    {
        var window = (windows ??= new HeldWindows(cells.Length)).Of(delay, cells[delay], steps);
        if (Differs(delay, ref window.Latest, time, isOverLimit))
        {
            windows.Append(window, time, next[delay]);
        }
    }

    private bool Differs(int delay, ref DualRail old, long time, bool isOverLimit)
    {
        ref var value = ref next[delay];
        if (value == old)
        {
            return false;
        }
        if (isOverLimit)
        {
            value = logic.Meet(value, old);
            limited.Add(delay);
        }
        if (!value.IsScalar || !old.IsScalar)
        {
            changes[delay] = countedAt[delay] == stimulus ? Math.Min(changes[delay], ChangesOnTrust) + 1 : 1;
            countedAt[delay] = stimulus;
            var isSuspect = isOverLimit || changes[delay] > ChangesOnTrust || (changes[delay] > 1 && logic.IsMadeFrom(value, old));
            if (isSuspect ? logic.AreEqual(in value, in old) : logic.Resolve(value) == logic.Resolve(old))
            {
                return false;
            }
        }
        if (isOverLimit && value != old)
        {
            Unsettled ??= (cells[delay], time + 1);
        }
        return value != old;
    }
}
