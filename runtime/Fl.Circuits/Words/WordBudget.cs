using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Counts what an expansion is about to take, so that one past the memory limit stops before it is made.</summary>
internal sealed class WordBudget(string path, LoadContext context)
{
    // With the tables that find them, and the slack of arrays that double.
    private const int BytesToANet = 40, BytesToAGate = 48, BytesToAName = 120;

    private double bytes;

    public void SpendNets(long count) => Spend((double)count * BytesToANet, count > Limits.Instances);

    /// <summary>Stops now if so many nets would stop it later.</summary>
    public void RequireRoom(double nets)
    {
        Spend(nets * BytesToANet, nets > Limits.Instances);
        bytes -= nets * BytesToANet;
    }

    public void SpendNames(long count) => Spend((double)count * BytesToAName, count > Limits.Instances);

    public void SpendGates(double count) => Spend(count * BytesToAGate, count > Limits.Gates);

    private void Spend(double more, bool isTooMany)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        if (isTooMany)
        {
            throw DiagnosticException.Limit($"{path} expands to more than {Limits.Instances:N0} bits or {Limits.Gates:N0} gates");
        }
        if ((bytes += more) > context.MemoryLimit)
        {
            throw DiagnosticException.Limit($"{path} expands to more memory than the limit of {context.MemoryLimit >> 20} MB");
        }
    }
}
