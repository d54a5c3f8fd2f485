using System.Diagnostics;

namespace Fl.Testing;

internal static class OutsideProgram
{
    /// <summary>The standard output of a program that must succeed.</summary>
    public static string Run(string name, params string[] arguments)
    {
        using var process = Process.Start(new ProcessStartInfo(Workspace.Program(name), arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(TimeSpan.FromMinutes(10)))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"{name} did not finish");
        }
        Assert.That(process.ExitCode, Is.Zero, errors.Result + output.Result);
        return output.Result;
    }
}
