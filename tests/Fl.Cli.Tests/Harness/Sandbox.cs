using System.Diagnostics;
using System.Text;

namespace Fl.Cli.Tests;

internal sealed record Outcome(int Status, string Output, string Errors);

/// <summary>A working folder, a home and a cache of its own, in which a test runs the real flc.</summary>
internal sealed class Sandbox : IDisposable
{
    /// <summary>Only a guard against a hang, so it allows for every sample on a slow and busy machine.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(12);

    private readonly ScratchFolder folder = new();

    public Sandbox() => Variables = new() { ["HOME"] = this["home"], ["FLC_CACHE_DIR"] = this["cache"], ["XDG_CACHE_HOME"] = null, ["FLC_DEBUG"] = "1" };

    public static string Flc => PublishedCommand.Path;

    public Dictionary<string, string?> Variables { get; }

    public string Path => folder.Path;

    public string this[string name] => folder[name];

    public static string Sample(string path) => System.IO.Path.Combine(Workspace.Root, "samples", path);

    /// <summary>Waits for something that another process does.</summary>
    public static void Await(Func<bool> condition, Func<string>? describe = null) => Assert.That(SpinWait.SpinUntil(() =>
    {
        Thread.Sleep(20);
        return condition();
    }, TimeSpan.FromMinutes(1)), () => describe?.Invoke() ?? "it did not happen within a minute");

    public static Outcome Finish(Process process)
    {
        using (process)
        {
            var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
            if (!process.WaitForExit(Patience))
            {
                process.Kill(entireProcessTree: true);
                Assert.Fail($"{process.StartInfo.FileName} did not finish");
            }
            Assert.That(errors.Result, Does.Not.Contain("flc has a bug").And.Not.Contain("Unhandled exception"));
            return new Outcome(process.ExitCode, output.Result, errors.Result);
        }
    }

    public string Write(string name, string text) => folder.Write(name, text);

    public Outcome Run(params string[] arguments) => Pipe("", arguments);

    /// <summary>Runs a spec with this text.</summary>
    public Outcome RunSpec(string text, params string[] arguments)
    {
        Write("spec.fl", text);
        return Run(["spec.fl", .. arguments]);
    }

    public Outcome Pipe(string input, params string[] arguments)
    {
        var process = Start(Flc, arguments);
        process.StandardInput.Write(input);
        process.StandardInput.Close();
        return Finish(process);
    }

    /// <summary>Runs another program.</summary>
    public Outcome Execute(string program, params string[] arguments) => Finish(Start(program, arguments));

    public Process Start(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Path,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardInputEncoding = new UTF8Encoding(false),
        };
        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }
        return Process.Start(start)!;
    }

    /// <summary>Starts flc with Ctrl-C enabled, which a test runner in the background would not pass on.</summary>
    public Process StartInterruptible(params string[] arguments) => Start("env", ["--default-signal=INT", Flc, .. arguments]);

    public void Dispose() => folder.Dispose();
}

/// <summary>Gives each test a sandbox.</summary>
public abstract class SandboxTests
{
    private protected Sandbox Box { get; private set; } = null!;

    [SetUp]
    public void OpenSandbox() => Box = new Sandbox();

    [TearDown]
    public void CloseSandbox() => Box.Dispose();
}
