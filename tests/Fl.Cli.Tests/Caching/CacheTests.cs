namespace Fl.Cli.Tests;

public class CacheTests : SandboxTests
{
    [Test]
    [Long]
    public void It_misses_when_a_loaded_file_changes_or_is_shadowed()
    {
        Box.Write("spec.fl", "load \"lib.fl\"; load \"arithm.fl\"; (x, bvNOT []);");
        Box.Write("include/lib.fl", "let x = 1;");
        Expect("miss", "(1,[])");
        Expect("hit", "(1,[])");
        var written = File.GetLastWriteTimeUtc(Box["include/lib.fl"]);
        File.SetLastWriteTimeUtc(Box.Write("include/lib.fl", "let x = 2;"), written);
        Expect("miss", "(2,[])");
        Box.Write("lib.fl", "let x = 3;");
        Expect("miss", "(3,[])");
        Box.Write("arithm.fl", "let bvNOT l = 0;");
        Expect("miss", "(3,0)");
        Expect("hit", "(3,0)");
    }

    [Test]
    [Long]
    public void A_damaged_entry_is_a_miss()
    {
        Box.Write("spec.fl", "6 * 7;");
        Expect("miss", "42");
        var entry = Directory.GetFiles(Box["cache"], "*.flcache").Single();
        var whole = File.ReadAllBytes(entry);
        foreach (var damaged in (byte[][])[[], whole[..(whole.Length / 2)], [.. whole.Select((value, i) => i == whole.Length - 900 ? (byte)~value : value)]])
        {
            File.WriteAllBytes(entry, damaged);
            Expect("miss", "42");
        }
        Expect("hit", "42");
    }

    [Test]
    public void A_hit_repeats_warnings_and_loads_no_compiler()
    {
        Box.Write("spec.fl", "let unused = check \"a\" F; print \"ready\\n\"; letrec f n = f n; f 0;");
        var first = Box.Run("spec.fl", "--timeout", "8").Errors.Split("flc: error")[0];
        using var process = Box.Start(Sandbox.Flc, "spec.fl");
        process.StandardOutput.ReadLine();
        var mapped = File.ReadAllText($"/proc/{process.Id}/maps");
        process.Kill();
        Assert.That(mapped, Does.Contain("Fl.Runtime.dll").And.Not.Match("CodeAnalysis|Superpower|Fl.Compiler.dll"));
        Assert.That(process.StandardError.ReadToEnd(), Is.EqualTo(first).And.Contain("warning"));
    }

    [Test]
    [Long]
    public void Sixteen_processes_share_it()
    {
        Box.Write("spec.fl", "6 * 7;");
        var outcomes = Enumerable.Range(0, 16).Select(_ => Box.Start(Sandbox.Flc, "spec.fl", "-I", "include")).ToList().Select(Sandbox.Finish);
        Assert.That(outcomes, Is.All.EqualTo(new Outcome(0, "42\n", "")));
        Expect("hit", "42");
    }

    [Test]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    [Long]
    public void It_is_private_and_one_that_others_can_write_is_not_used()
    {
        Box.Write("spec.fl", "6 * 7;");
        Expect("miss", "42");
        Assert.That(File.GetUnixFileMode(Box["cache"]), Is.EqualTo(UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute));
        File.SetUnixFileMode(Box["cache"], File.GetUnixFileMode(Box["cache"]) | UnixFileMode.OtherWrite);
        Assert.That(Box.Run("spec.fl", "--stats").Errors, Does.Contain("another user could write").And.Contain("cache: miss"));
    }

    [Test]
    [Long]
    public void A_home_that_is_missing_or_cannot_be_written_costs_only_time()
    {
        Box.Write("spec.fl", "6 * 7;");
        foreach (var home in (string?[])[null, Box.Write("a file", "")])
        {
            (Box.Variables["HOME"], Box.Variables["FLC_CACHE_DIR"]) = (home, null);
            Assert.That(Box.Run("spec.fl"), Is.EqualTo(new Outcome(0, "42\n", "")));
        }
    }

    [Test]
    [Long]
    public void It_keeps_to_its_size_and_clears_only_its_own_files()
    {
        Box.Variables["FLC_CACHE_BYTES"] = "20000";
        for (var i = 0; i < 12; i++)
        {
            Box.Write($"{i}spec.fl", $"check \"{i}\" T;");
        }
        Assert.That(Box.Run("test", ".", "-j", "1").Status, Is.Zero);
        Assert.That(Directory.GetFiles(Box["cache"], "*.flcache").Sum(file => new FileInfo(file).Length), Is.InRange(1, 20000));
        Box.Write("cache/mine.txt", "");
        Assert.That(Box.Run("cache", "dir").Output, Is.EqualTo(Box["cache"] + "\n"));
        Box.Run("cache", "clear");
        Assert.That(Directory.GetFiles(Box["cache"], "*", SearchOption.AllDirectories).Select(Path.GetFileName), Is.EqualTo(new[] { "mine.txt" }));
    }

    [Test]
    public void Netlists_from_Yosys_count_toward_its_size()
    {
        Workspace.Program("yosys");
        Box.Variables["FLC_CACHE_BYTES"] = "1";
        Box.Write("t.v", "module t(input a, output y); assign y = ~a; endmodule");
        Box.Write("t.blif", ".inputs a\n.end\n");
        Box.Run("convert", "t.v", "-o", "t.exe");
        Assert.That(Directory.GetFiles(Box["cache/flc-circuits"]), Is.Not.Empty);
        Box.Run("convert", "t.blif", "-o", "t.exe");
        Assert.That(Directory.GetFiles(Box["cache/flc-circuits"]), Is.Empty);
    }

    private void Expect(string answer, string output)
    {
        var outcome = Box.Run("spec.fl", "-I", "include", "--stats");
        Assert.That((outcome.Output, outcome.Errors.Split('\n')[0]), Is.EqualTo((output + "\n", $"cache: {answer}")));
    }
}
