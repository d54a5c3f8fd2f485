using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Fl.Cli.Tests;

public class RegressionTests : SandboxTests
{
    private const string Passes = "check \"fine\" T;";
    private const string Hangs = "check \"first\" T; letrec f n = f n; f 0;";

    [Test]
    [Long]
    public void Each_way_to_go_wrong_is_reported_and_the_others_finish()
    {
        Box.Write("a/pass-spec.fl", Passes);
        Box.Write("a/not a test.fl", "hd [];");
        Box.Write("b/fail-spec.fl", "check \"<b>&\\\"]]>\u0001😀\" (variable \"v\"); " + Passes);
        Box.Write("b/it's a hang-spec.fl", Hangs);
        Box.Write("b/memory-spec.fl", "letrec f l = f (1 : l); f [];");
        Box.Write("b/deep-spec.fl", "letrec f n = 1 + f n; f 0;");
        Box.Write("b/idle-spec.fl", "T;");
        Box.Write("b/wrong-spec.fl", "1 + T;");
        Box.Write("c/last-spec.fl", Passes);
        var outcome = Box.Run("test", "c", "b", "a", "a/pass-spec.fl", "-j", "1", "--timeout", "10", "--max-memory", "100M", "--junit", "out/report.xml");
        Assert.That(outcome.Status, Is.EqualTo(3));
        Assert.That(Labels(outcome), Is.EqualTo("PASS pass LIMIT deep FAIL fail ERROR idle LIMIT hang LIMIT memory ERROR wrong PASS last"));
        Assert.That(outcome.Output, Does.Contain("v = 0").And.Contain("it checks nothing").And.Contain("rerun: flc 'b/it'\\''s a hang-spec.fl' --max-memory 100M --timeout 10"));
        var report = XDocument.Load(Box["out/report.xml"]).Root!;
        Assert.That(((int)report.Attribute("tests")!, (int)report.Attribute("failures")!, (int)report.Attribute("errors")!), Is.EqualTo((10, 1, 5)));
        Assert.That(report.Attributes().Select(attribute => attribute.Name.LocalName), Is.SubsetOf(["name", "time", "tests", "failures", "errors"]));
        Assert.That(report.Descendants("failure").Single().Parent!.Attribute("name")!.Value, Is.EqualTo("<b>&\"]]>\\u0001😀"));
    }

    [Test]
    [Long]
    public void The_warnings_of_a_pass_are_shown()
    {
        Box.Write("a-spec.fl", "let forgotten = check \"a\" F; " + Passes);
        Assert.That(Box.Run("test", ".").Output, Does.Contain("WARNINGS ./a-spec.fl\n  ./a-spec.fl:1:5: warning: \"forgotten\" holds a check"));
    }

    [Test]
    public void Finding_no_spec_is_no_pass() => Assert.That(Box.Run("test", ".").Status, Is.EqualTo(2));

    [Test]
    public void No_spec_sees_the_variables_or_the_settings_of_another()
    {
        Box.Write("a/spec.fl", "declare [variable \"y\", variable \"x\"]; " + Passes);
        Box.Write("a/.vossrc", "PRINT-FORMAT = TREE");
        Box.Write("b/spec.fl", "check \"order\" (bool2str (variable \"x\" AND variable \"y\") = \"x&y\");");
        Assert.That(Box.Run("test", ".", "-j", "1").Status, Is.Zero);
    }

    [Test]
    [Long]
    public void Shards_cover_every_spec_once()
    {
        var names = Enumerable.Range(0, 5).Select(i => Path.GetFileName(Box.Write($"s{i}-spec.fl", Passes))).ToList();
        var ran = Enumerable.Range(1, 3).SelectMany(shard => Regex.Matches(Box.Run("test", ".", "-j", "1", "--shard", $"{shard}/3").Output, @"PASS \./(\S+)").Select(match => match.Groups[1].Value));
        Assert.That(ran, Is.EquivalentTo(names));
    }

    [Test]
    [Long]
    public void Changed_follows_a_file_of_test_vectors()
    {
        Box.Write("one-spec.fl", "check \"c\" (read_lines \"vectors.txt\" = [\"1\"]);");
        Box.Write("vectors.txt", "1\n");
        string Next() => Labels(Box.Run("test", ".", "--changed"));
        Assert.That((Next(), Next()), Is.EqualTo(("PASS one", "SKIP one")));
        Box.Write("vectors.txt", "22\n");
        Assert.That(Next(), Is.EqualTo("FAIL one"));
    }

    [Test]
    [Long]
    public void Changed_notices_a_search_folder_that_appears_and_hides_a_cell()
    {
        const string Buffer = ".model part\n.inputs a\n.outputs y\n.names a y\n1 1\n.end\n";
        Box.Write("one-spec.fl", "check \"c\" (FSM \"\" (load_exe \"top.blif\") [(T,\"a\",T,0,1)] [(T,\"y\",T,0,1)] []);");
        Box.Write("top.blif", ".model top\n.inputs a\n.outputs y\n.subckt part a=a y=y\n.end\n");
        Box.Write("cells/part.blif", Buffer);
        string Next() => Labels(Box.Run("test", ".", "--changed", "-I", "patches", "-I", "cells"));
        Assert.That((Next(), Next()), Is.EqualTo(("PASS one", "SKIP one")));
        Box.Write("patches/part.blif", Buffer.Replace("1 1", "0 1"));
        Assert.That(Next(), Is.EqualTo("FAIL one"));
    }

    [Test]
    [Long]
    public void Changed_and_the_cache_of_Verilog_notice_a_search_folder_that_appears_and_hides_an_include()
    {
        Workspace.Program("yosys");
        Box.Write("one-spec.fl", "check \"c\" (FSM \"\" (load_exe \"top.v\") [(T,\"a\",T,0,1)] [(T,\"y\",T,0,1)] []);");
        Box.Write("top.v", "`include \"sign.vh\"\nmodule top(input a, output y); assign y = `SIGN a; endmodule\n");
        Box.Write("headers/sign.vh", "`define SIGN\n");
        string Next() => Labels(Box.Run("test", ".", "--changed", "-I", "patches", "-I", "headers"));
        Assert.That((Next(), Next()), Is.EqualTo(("PASS one", "SKIP one")));
        Box.Write("patches/sign.vh", "`define SIGN ~\n");
        Assert.That(Next(), Is.EqualTo("FAIL one"));
    }

    [Test]
    [Long]
    public void Changed_skips_only_what_would_surely_pass_again()
    {
        const string Buffer = ".model part\n.inputs a\n.outputs y\n.names a y\n1 1\n.end\n";
        Box.Write("one-spec.fl", "load \"lib.fl\"; check \"c\" (FSM \"\" (load_exe \"top.blif\") [(T,\"a\",T,0,1)] [(T,\"y\",wanted,0,1)] []);");
        Box.Write("lib.fl", "let wanted = T;");
        Box.Write("top.blif", ".search part.blif\n.model top\n.inputs a\n.outputs y\n.subckt part a=a y=y\n.end\n");
        Box.Write("part.blif", Buffer);
        Expect("PASS", "SKIP");
        Box.Write("part.blif", Buffer.Replace("1 1", "0 1"));
        Expect("FAIL", "FAIL");
        Box.Write("lib.fl", "let wanted = F;");
        Expect("PASS", "SKIP");
        Box.Write(".vossrc", "STEP-LIMIT = 5");
        Expect("PASS", "SKIP");
        Assert.That(Labels(Box.Run("test", ".", "--changed", "--", "word")), Is.EqualTo("PASS one"));

        void Expect(params string[] labels) => Assert.That(labels.Select(_ => Labels(Box.Run("test", ".", "--changed"))), Is.EqualTo(labels.Select(label => $"{label} one")));
    }

    [Test]
    [Long]
    public void The_longest_spec_starts_first()
    {
        Box.Write("a-spec.fl", Passes);
        Box.Write("b-spec.fl", "letrec f n = n < 2 => n | f (n - 1) + f (n - 2); check \"slow\" (f 38 > 0);");
        Box.Run("test", ".", "-j", "1");
        Box.Run("test", ".", "-j", "1");
        Assert.That(Labels(Box.Run("test", ".", "-j", "1")), Is.EqualTo("PASS b PASS a"));
    }

    [TestCase("-INT", false, 2, "ERROR b ERROR c")]
    [TestCase("-KILL", true, 2, "ERROR b PASS c")]
    [Long]
    public void A_signal_loses_no_report(string signal, bool toWorker, int status, string labels)
    {
        Box.Write("a-spec.fl", Passes);
        Box.Write("b-spec.fl", Hangs);
        Box.Write("c-spec.fl", Passes);
        var process = Box.StartInterruptible("test", ".", "-j", "1", "--junit", "report.xml");
        Assert.That(process.StandardOutput.ReadLine(), Does.StartWith("PASS"));
        var worker = Directory.GetDirectories($"/proc/{process.Id}/task").Select(task => File.ReadAllText($"{task}/children").Trim()).Single(child => child.Length > 0);
        Box.Execute("sh", "-c", $"kill {signal} {(toWorker ? worker : process.Id)}");
        var outcome = Sandbox.Finish(process);
        Assert.That((outcome.Status, Labels(outcome)), Is.EqualTo((status, labels)), outcome.Output);
        Assert.That(XDocument.Load(Box["report.xml"]).Descendants("testsuite").Count(), Is.EqualTo(3));
        Sandbox.Await(() => !File.Exists($"/proc/{worker}/exe") || new FileInfo($"/proc/{worker}/exe").LinkTarget is null);
    }

    [TestCase("test")]
    [TestCase("a-spec.fl")]
    [Long]
    public void Neither_a_worker_nor_Yosys_outlives_a_killed_flc(string command)
    {
        Box.Execute("chmod", "+x", Box.Write("slow", $"#!/bin/sh\necho \"$$ $PPID $PWD\" > \"$0.tmp\"; mv \"$0.tmp\" \"$0.log\"; exec sleep 100\n"));
        Box.Write("t.v", "module t; endmodule");
        Box.Write("a-spec.fl", "nodes (load_exe \"t.v\");");
        using var process = Box.Start(Sandbox.Flc, [command, .. command == "test" ? ["."] : Array.Empty<string>(), "--set", $"YOSYS={Box["slow"]}"]);
        Sandbox.Await(() => File.Exists(Box["slow.log"]));
        var left = File.ReadAllText(Box["slow.log"]).Trim().Split(' ', 3);
        Thread.Sleep(500);
        process.Kill();
        Sandbox.Await(() => left[..2].All(id => !File.Exists($"/proc/{id}/exe") || new FileInfo($"/proc/{id}/exe").LinkTarget is null) && !Directory.Exists(left[2]));
    }

    [Test]
    public void Checks_of_one_name_are_separate_cases()
    {
        Box.Write("a-spec.fl", "check \"same\" F; check \"same\" T;");
        Box.Run("test", ".", "--junit", "report.xml");
        Assert.That(XDocument.Load(Box["report.xml"]).Descendants("testcase").Select(check => check.Attribute("name")!.Value), Is.EqualTo(["same", "same (check 2)"]));
    }

    internal static string Labels(Outcome outcome) =>
        string.Join(' ', Regex.Matches(outcome.Output, @"^([A-Z]+) .*?(\w+)-spec\.fl \(", RegexOptions.Multiline).Select(line => $"{line.Groups[1]} {line.Groups[2]}"));
}
