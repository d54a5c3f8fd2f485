using System.Runtime.Loader;
using Fl.Cli.Caching;
using Fl.Diagnostics;
using Fl.Runtime;

namespace Fl.Cli.Running;

/// <summary>One run of one spec, in a session of its own.</summary>
internal sealed class SpecRun(CommonOptions options, TextWriter output, TextWriter messages, Action<Diagnostic> report)
{
    /// <summary>Adds what the command needs to the session's options.</summary>
    public Func<SessionOptions, SessionOptions>? Adapt { get; init; }

    /// <summary>Told every file that the result depends on.</summary>
    public Action<string>? Probed { get; init; }

    /// <summary>Whether the process ends after this run, so that nothing need be freed.</summary>
    public bool IsOnlyRun { get; init; }

    public Verdict Verdict { get; private set; }

    public Status Run(string path)
    {
        AssemblyLoadContext? context = null;
        Session? session = null;
        var statistics = options.Stats ? new Statistics(messages) : null;
        try
        {
            var folder = Path.GetDirectoryName(path) ?? "";
            var settings = options.ReadSettings(folder, report, Probed);
            var cache = options.NoCache ? null : CacheFolder.Open(report);
            var loader = new SpecLoader(options, settings, cache, report) { Probed = Probed, Statistics = statistics };
            if (loader.Load(path) is not { } assembly)
            {
                return loader.Status;
            }
            var isBuilt = path.EndsWith(".dll", StringComparison.OrdinalIgnoreCase);
            context = IsOnlyRun && !isBuilt ? AssemblyLoadContext.Default : new AssemblyLoadContext(path, isCollectible: !IsOnlyRun);
            var spec = Open(assembly, path, context);
            if (IsOnlyRun)
            {
                Warmup.Methods(spec);
            }
            statistics?.Lap("compile or load");
            var given = options.Session(folder, settings, output, messages) with { Resumable = false, Probed = Probed, CacheFolder = cache?.Circuits };
            session = new Session(Adapt is null ? given : Adapt(given));
            Verdict = session.Run(spec).Verdict;
            return Faults.StatusOf(Verdict);
        }
        catch (Exception fault) when (fault is not OperationCanceledException)
        {
            var diagnostic = Faults.Describe(fault);
            report(diagnostic);
            return Faults.StatusOf(diagnostic);
        }
        finally
        {
            if (session is not null)
            {
                statistics?.Finish(session.Machine);
            }
            if (!IsOnlyRun)
            {
                session?.Dispose();
                context?.Unload();
            }
        }
    }

    private static CompiledSpec Open(byte[] assembly, string path, AssemblyLoadContext context)
    {
        try
        {
            return CompiledSpec.From(context.LoadFromStream(new MemoryStream(assembly)));
        }
        catch (Exception fault) when (fault is BadImageFormatException or FileLoadException)
        {
            throw DiagnosticException.Error($"{path} is damaged, or is not an assembly that flc built");
        }
    }
}
