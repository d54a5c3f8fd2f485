namespace Fl.Simulation.Engine;

/// <summary>The recent input of each Held cell, as its changes, and the times at which one enters or leaves a window.</summary>
internal sealed class HeldWindows(int delays)
{
    private readonly Window?[] windows = new Window?[delays];
    private readonly PriorityQueue<Window, long> timers = new();

    public long NextEvent => timers.TryPeek(out _, out var time) ? time : long.MaxValue;

    public Window Of(int delay, int cell, int steps) => windows[delay] ??= new Window(cell, steps);

    /// <summary>Notes that the input has a new value from a time on.</summary>
    public void Append(Window window, long time, DualRail value)
    {
        window.Earlier.Enqueue((window.Latest, time));
        window.Latest = value;
        timers.Enqueue(window, time + 1);
        timers.Enqueue(window, time + window.Steps);
    }

    public void Release(long time, Network network, RailLogic logic)
    {
        while (NextEvent <= time)
        {
            var window = timers.Dequeue();
            while (window.Earlier.TryPeek(out var oldest) && oldest.Until <= time - window.Steps)
            {
                window.Earlier.Dequeue();
            }
            var held = window.Latest;
            foreach (var (value, _) in window.Earlier)
            {
                held = logic.And(held, value);
            }
            network.Store(window.Cell, held);
        }
    }

    public void VisitFormulas(FormulaVisitor visitor)
    {
        foreach (var window in windows.OfType<Window>())
        {
            window.Latest = visitor.Visit(window.Latest);
            for (var left = window.Earlier.Count; left > 0; left--)
            {
                var (value, until) = window.Earlier.Dequeue();
                window.Earlier.Enqueue((visitor.Visit(value), until));
            }
        }
    }

    internal sealed class Window(int cell, int steps)
    {
        private DualRail latest = DualRail.X;

        public int Cell { get; } = cell;

        public int Steps { get; } = steps;

        public ref DualRail Latest => ref latest;

        /// <summary>The values before <see cref="Latest"/> that are still in the window, oldest first.</summary>
        public Queue<(DualRail Value, long Until)> Earlier { get; } = new();
    }
}
