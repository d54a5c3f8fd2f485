using System.Text.RegularExpressions;

namespace Fl.Cli.Tests;

/// <summary>Follows docs/tutorial.md as a reader would. A block is a file, named just before it, or commands with their exact output.</summary>
public partial class TutorialTests : SandboxTests
{
    [Test]
    [Long]
    public void Every_command_gives_the_output_shown()
    {
        var text = File.ReadAllText(Path.Combine(Workspace.Root, "docs", "tutorial.md")).ReplaceLineEndings("\n");
        Box.Variables["PATH"] = Path.GetDirectoryName(Sandbox.Flc) + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH");
        var unused = new HashSet<string>();
        var blocks = Block().Matches(text);
        Assert.That(blocks, Is.Not.Empty.And.Count.EqualTo(text.Split("```").Length / 2));
        foreach (Match block in blocks)
        {
            var (file, kind, body) = (block.Groups["file"].Value, block.Groups["kind"].Value, block.Groups["body"].Value);
            if (kind != "console")
            {
                Assert.That(file, Does.EndWith("." + kind), body);
                Box.Write(file, body);
                unused.UnionWith(kind == "fl" ? [file] : []);
                continue;
            }
            var commands = body.Split('\n').Where(line => line.StartsWith("$ ", StringComparison.Ordinal)).ToList();
            Assert.That(string.Concat(commands.Select(line => $"{line}\n{Box.Execute("sh", "-c", $"exec 2>&1; {line[2..]}").Output}")), Is.EqualTo(body));
            unused.RemoveWhere(name => commands.Exists(line => line.Contains($"flc {name}", StringComparison.Ordinal)));
        }
        Assert.That(unused, Is.Empty);
    }

    [GeneratedRegex(@"(`(?<file>[\w.]+)`:\n\n)?```(?<kind>\w+)\n(?<body>.*?)```", RegexOptions.Singleline)]
    private static partial Regex Block();
}
