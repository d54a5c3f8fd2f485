using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Verdicts;

/// <summary>Holds one check to the setting CHECK-TIMEOUT. One that reaches it is neither passed nor failed, and the run goes on.</summary>
internal static class TimedCheck
{
    public static CheckResult Run(Machine m, string name, Func<CheckResult> judge, Func<string>? progress) =>
        m.Options.Settings.CheckTimeout is > 0 and var seconds ? Within(seconds, m, name, judge, progress) : judge();

    private static CheckResult Within(double seconds, Machine m, string name, Func<CheckResult> judge, Func<string>? progress)
    {
        var outer = m.Cancellation;
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(outer);
        using var registration = deadline.Token.Register(m.Interrupt);
        deadline.CancelAfter(TimeSpan.FromSeconds(seconds));
        m.Heed(deadline.Token);
        try
        {
            return judge();
        }
        catch (OperationCanceledException) when (deadline.IsCancellationRequested && !outer.IsCancellationRequested)
        {
            var report = $"  the time limit of {seconds} s for a check was reached{progress?.Invoke() ?? Activity.WithinCheck(m)}\n";
            return new CheckResult(name, Passed: false) { ReachedLimit = true, Report = report };
        }
        finally
        {
            m.Heed(outer);
        }
    }
}
