using Fl.Diagnostics;
using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Verdicts;

/// <summary>Where each check goes as binary AIGER, with one output that is 1 where the claim, or a lemma of it, fails.</summary>
internal sealed class ExportFolder(string path)
{
    private readonly FileNames names = new();

    /// <param name="claim">Null if a limit cut the check short. The file then ends with the question that was left open.</param>
    public void Write(BooleanStore store, string check, Value? claim)
    {
        var isAsking = store.Lemmas!.IsAsking;
        var fails = store.Graph.Or(store.Lemmas.Take(), claim is null ? Formula.False : !BooleanStore.FormulaOf(claim));

        // Cut short with no question open, a check would be written as one that cannot fail.
        if (claim is not null || isAsking)
        {
            var excerpt = new Excerpt(store.Graph, [fails]);
            Write(check, excerpt.Network, excerpt.Outputs[0], Latches.None, input => store.NameOf(excerpt.Variables[input]));
        }
    }

    public void Write(string check, GateNetwork network, Wire fails, Latches latches, Func<int, string> nameOf)
    {
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw DiagnosticException.Error($"cannot make the folder {path}: {fault.Message}");
        }
        AtomicFile.Write(Path.Combine(path, names.Fresh(check) + ".aig"), stream => AigerExport.Write(stream, network, fails, latches, nameOf));
    }
}
