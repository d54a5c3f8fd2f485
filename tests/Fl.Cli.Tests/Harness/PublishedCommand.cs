using System.Diagnostics;

namespace Fl.Cli.Tests;

/// <summary>The flc under test. A published one starts several times faster than a built one, which soon repays publishing it.</summary>
internal static class PublishedCommand
{
    public static string Path { get; } = Environment.GetEnvironmentVariable("FLC_UNDER_TEST") ?? Publish();

    private static string Publish()
    {
        var folder = System.IO.Path.Combine(AppContext.BaseDirectory, "published");
        string[] arguments = ["publish", "compiler/Fl.Cli", "-c", "Release", "-o", folder, "-nodeReuse:false", $"-p:ForBriefTests={!Effort.IsThorough}"];
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", arguments)
        {
            WorkingDirectory = Workspace.Root,
            RedirectStandardOutput = true,
        };
        using var process = Process.Start(start)!;
        var log = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException($"flc could not be published:\n{log}");
        }
        foreach (var borrowed in Effort.IsThorough ? [] : new DirectoryInfo(AppContext.BaseDirectory).GetFiles("Microsoft.CodeAnalysis*.dll"))
        {
            borrowed.CopyTo(System.IO.Path.Combine(folder, borrowed.Name), overwrite: true);
        }
        return System.IO.Path.Combine(folder, "flc");
    }
}
