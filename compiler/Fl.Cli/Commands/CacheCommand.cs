using Fl.Cli.Caching;
using Fl.Cli.Terminals;
using Fl.Diagnostics;

namespace Fl.Cli.Commands;

/// <summary>flc cache.</summary>
internal static class CacheCommand
{
    public static Status Show(Terminal terminal)
    {
        var folder = CacheFolder.Location ?? throw DiagnosticException.Error("there is no cache, because there is no home folder", null, "set FLC_CACHE_DIR");
        terminal.Output.Write(folder + "\n");
        return Status.Success;
    }

    public static Status Clear()
    {
        CacheFolder.Clear();
        return Status.Success;
    }
}
