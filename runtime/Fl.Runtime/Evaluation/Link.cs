namespace Fl.Runtime.Evaluation;

/// <summary>
/// One step of a left fold: a thunk that evaluates <see cref="Value.A"/>, then the step before it in
/// <see cref="Value.B"/>, and only then does its own work. A long chain of them would take a frame each, and every
/// collection scans the stack. So a loop goes down the chain and back up, in the order that the recursion would.
/// </summary>
public sealed class Link : Thunk4
{
    /// <summary>Starts the code of a link.</summary>
    public static void Unwind(Machine m, Value operand, Value earlier)
    {
        operand.Force(m);
        if (IsWaiting(earlier))
        {
            UnwindChain(m, earlier);
        }
    }

    // A link that has started or failed has dropped its captures, or is a black hole.
    private static bool IsWaiting(Value value) => (value.Word & 1) == 0 && value is Link { Word: not Words.BlackHole, B: not null };

    private static void UnwindChain(Machine m, Value latest)
    {
        var waiting = new Stack<Value>();
        for (var link = latest; IsWaiting(link);)
        {
            m.Tick();
            var (operand, earlier) = (link.A, link.B);
            operand.Force(m);
            waiting.Push(link);
            link = earlier;
        }
        while (waiting.TryPop(out var link))
        {
            link.Force(m);
        }
    }
}
