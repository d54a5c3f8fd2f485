using System.Text.Json.Nodes;

namespace Fl.Cli.Tests;

/// <summary>flc help, the shells' completion, and results as JSON.</summary>
public class HelpTests : SandboxTests
{
    [TestCase("", "flc new DESIGN")]
    [TestCase("test", "--junit")]
    [TestCase("rising_clock", "It needs load \"clocks.fl\"")]
    [TestCase("clocks.fl", "two_phase_clock ::")]
    [TestCase("check", "check :: string -> bool -> void")]
    public void Help_describes_a_command_a_name_or_a_library(string topic, string expected) =>
        Assert.That(Box.Run(topic.Length == 0 ? ["help"] : ["help", topic]).Output, Does.Contain(expected));

    [Test]
    public void An_unknown_topic_is_an_error_with_a_hint() =>
        Assert.That(Box.Run("help", "convret"), Has.Property("Status").EqualTo(2).And.Property("Errors").Contain("did you mean \"convert\""));

    [TestCase("c", "cache cells check completion convert core.fl")]
    [TestCase("test --j", "--json --junit")]
    [TestCase("cache ''", "clear dir")]
    [TestCase("test --junit ''", "")]
    public void Bash_completes_commands_options_and_specs(string words, string expected)
    {
        Box.Write("core.fl", "");
        Box.Variables["PATH"] = $"{Path.GetDirectoryName(Sandbox.Flc)}:{Environment.GetEnvironmentVariable("PATH")}";
        var script = $$"""
            eval "$(flc completion bash)"
            COMP_WORDS=(flc {{words}}); COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
            _flc flc "${COMP_WORDS[COMP_CWORD]}"; echo "${COMPREPLY[*]}"
            """;
        Assert.That(Box.Execute(Workspace.Program("bash"), "-c", script).Output, Is.EqualTo(expected + "\n"));
    }

    [Test]
    [Long]
    public void A_regression_prints_nothing_but_its_JSON()
    {
        Box.Write("a_spec.fl", "check \"a \\\"b\\\"\" T; check \"no\" (variable \"v\");");
        Box.Write("b_spec.fl", "1 + T;");
        var run = Box.Run("test", ".", "--json", "-j", "1");
        var report = JsonNode.Parse(run.Output)!;
        var specs = report["specs"]!.AsArray();
        Assert.That((run.Status, (int)report["status"]!), Is.EqualTo((2, 2)));
        Assert.That(specs.Select(spec => $"{spec!["path"]} {spec["result"]}"), Is.EqualTo(new[] { "./a_spec.fl FAIL", "./b_spec.fl ERROR" }));
        Assert.That(specs[0]!["checks"]!.AsArray().Select(check => $"{check!["name"]} {check["result"]}"), Is.EqualTo(new[] { "a \"b\" PASS", "no FAIL" }));
        Assert.That(run.Errors, Does.Contain("2 specs in"));
    }
}
