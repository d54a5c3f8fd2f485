using Fl.Diagnostics;
using Fl.Runtime.Limits;

namespace Fl.LanguageServer.Analysis;

/// <summary>
/// Precompiled code takes twice as long as what the JIT makes of it, and .NET compiles a method again only once it has
/// been called after a quiet spell. So a long document is analysed again while its reader has yet to type.
/// </summary>
internal static class Rehearsal
{
    private const int LongText = 20_000;
    private const int Times = 2;

    private static readonly TimeSpan QuietSpell = TimeSpan.FromMilliseconds(300);

    /// <summary>Null if no document is long enough to repay it.</summary>
    public static Task? Start(List<Document> documents) =>
        documents.Find(document => document.Source.Text.Length > LongText) is { } found ? RunAsync(found.Source) : null;

    private static async Task RunAsync(SourceText source)
    {
        using var thread = new DeepThread();
        for (var time = 0; time < Times; time++)
        {
            await Task.Delay(QuietSpell);
            thread.Run(() => _ = new CircuitUses(new SpecAnalysis(new SourceText(source.Path, source.Text), [], _ => new SourceText("loaded", ""))));
        }
    }
}
