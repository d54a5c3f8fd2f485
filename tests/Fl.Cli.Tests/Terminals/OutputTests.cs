using System.Diagnostics;
using System.Text.RegularExpressions;

namespace Fl.Cli.Tests;

/// <summary>The files that flc writes are whole or as they were, whatever happens.</summary>
public class OutputTests : SandboxTests
{
    private static readonly string Chain = $".inputs n0\n.outputs n3000\n{string.Concat(Enumerable.Range(0, 3000).Select(at => $".names n{at} n{at + 1}\n0 1\n"))}.end\n";

    /// <summary>Writing is a small part of a run, so most kills wait for a file to appear. FLC_KILLS sets how many each command gets.</summary>
    [TestCase("spec.fl")]
    [TestCase("build spec.fl -o out/Spec.dll --emit-cs out/Spec.cs")]
    [TestCase("convert chain.blif -o out/chain.exe")]
    [TestCase("convert chain.blif -o out/chain.exlif")]
    [TestCase("spec.fl --report out")]
    [TestCase("test spec.fl --junit out/report.xml")]
    [Long]
    public void A_run_that_is_killed_spoils_no_output(string command)
    {
        Box.Write("chain.blif", Chain);
        Box.Write("spec.fl", "check \"wrong\" (FSM \"\" (load_exe \"chain.blif\") [(T,\"n0\",T,0,2)] [(T,\"n3000\",F,0,2)] []);");
        Directory.CreateDirectory(Box["out"]);
        var (words, clock, random) = (command.Split(' '), Stopwatch.StartNew(), new Random(1));
        var (status, time, whole) = (Box.Run(words).Status, clock.Elapsed, Outputs());
        Assert.That((status < 2, whole.Count > 0), Is.EqualTo((true, words.Length > 1)));
        for (var kill = 0; kill < int.Parse(Environment.GetEnvironmentVariable("FLC_KILLS") ?? "1"); kill++)
        {
            Box.Run("cache", "clear");
            var (due, files) = (new TaskCompletionSource(), random.Next(Math.Max(1, whole.Count)));
            using var watcher = new FileSystemWatcher(Box[words.Length > 1 ? "out" : "cache"]) { EnableRaisingEvents = true };
            watcher.Created += (_, _) => _ = files-- == 0 && due.TrySetResult();
            using var process = Box.Start(Sandbox.Flc, words);
            due.Task.Wait(kill % 4 == 3 ? time * random.NextDouble() : time * 5);
            process.Kill();
            process.WaitForExit();
            Assert.That(Outputs(), Is.EqualTo(whole));
            Assert.That((Box.Run(words).Status, Outputs().SequenceEqual(whole)), Is.EqualTo((status, true)));
        }
        TestContext.Out.WriteLine($"{Directory.GetFiles(Box["out"], "*.tmp").Length} kills came while a file in out was being written");
    }

    [Test]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    [Long]
    public void A_link_is_followed_a_mode_is_kept_and_a_device_is_not_replaced()
    {
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        Box.Write("spec.fl", "check \"a\" T;");
        File.SetUnixFileMode(Box.Write("real.xml", "old"), Private);
        File.CreateSymbolicLink(Box["link.xml"], "real.xml");
        Box.Run("test", "spec.fl", "--junit", "link.xml");
        Assert.That((File.ReadAllText(Box["real.xml"]).Contains("<testsuites"), File.GetUnixFileMode(Box["real.xml"])), Is.EqualTo((true, Private)));
        Assert.That(Box.Run("test", "spec.fl", "--junit", "/dev/fd/1").Output, Does.Contain("<testsuites"));
    }

    [Test]
    public void A_file_that_cannot_grow_spoils_nothing_and_a_cache_that_cannot_is_done_without()
    {
        Box.Write("wide.exlif", ".model wide\n.inputs a[999:0]\n.outputs y[999:0]\n.names a[999:0] y[999:0]\n0 1\n.end\n");
        Box.Write("wide.exe", "old");
        Box.Write("spec.fl", "check \"a\" T;");
        var outcome = Box.Execute("sh", "-c", "ulimit -f 1; \"$0\" spec.fl && \"$0\" convert wide.exlif -o wide.exe", Sandbox.Flc);
        Assert.That((outcome.Status, outcome.Output, File.ReadAllText(Box["wide.exe"]), Directory.GetFiles(Box.Path, "*.tmp", SearchOption.AllDirectories).Length), Is.EqualTo((2, "PASS a\n", "old", 0)));
        Assert.That(outcome.Errors, Does.Contain("cannot write wide.exe: the file would be larger"));
    }

    [TestCase("convert in.exlif -o ./in.exlif", "in.exlif", ".inputs a # mine\n.end\n")]
    [TestCase("test --junit a-spec.fl .", "a-spec.fl", "check \"a\" T;")]
    public void An_input_is_not_written_over(string command, string file, string text)
    {
        Box.Write(file, text);
        Assert.That((Box.Run(command.Split(' ')).Status, File.ReadAllText(Box[file])), Is.EqualTo((2, text)));
    }

    // Only a JUnit report's times differ from run to run.
    private List<string> Outputs() => [.. Directory.GetFiles(Box["out"]).Where(file => !file.EndsWith(".tmp", StringComparison.Ordinal)).Order()
        .Select(file => Regex.Replace(File.ReadAllText(file, System.Text.Encoding.Latin1), "time=\"[0-9.]+\"", ""))];
}
