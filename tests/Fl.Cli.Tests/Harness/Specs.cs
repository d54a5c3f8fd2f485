using System.Text.RegularExpressions;

namespace Fl.Cli.Tests;

/// <summary>The samples and acceptance cases that a cross-check runs: a few by default, and all with FLC_STRESS=all.</summary>
internal static class Specs
{
    public static bool AreAll { get; } = Environment.GetEnvironmentVariable("FLC_STRESS") == "all";

    public static IEnumerable<string> Samples(params string[] few) =>
        Chosen(Sandbox.Sample(""), path => Regex.IsMatch(Path.GetFileName(path), @"spec\.fl$|^buggy.*\.fl$"), few);

    /// <summary>Without the shared folder there is one empty name, so that the test skips and says why.</summary>
    public static IEnumerable<string> Cases(params string[] few)
    {
        static bool IsCase(string path) => Path.GetExtension(path) is ".fl" or ".repl" && File.Exists(Path.ChangeExtension(path, ".out"));
        return Chosen(Path.GetFullPath(Path.Combine(Workspace.Root, "..", "shared", "acceptance")), IsCase, few).DefaultIfEmpty("");
    }

    private static IEnumerable<string> Chosen(string folder, Func<string, bool> isSpec, string[] few) =>
        from path in Directory.Exists(folder) ? Directory.GetFiles(folder, "*", SearchOption.AllDirectories) : []
        let name = Path.GetRelativePath(folder, path)
        where isSpec(path) && (AreAll || few.Contains(name))
        orderby name
        select name;
}

/// <summary>An acceptance case, read in place.</summary>
internal sealed class AcceptanceCase(string name)
{
    private readonly string path = Workspace.Shared(Path.Combine("acceptance", name));

    public string Output => File.ReadAllText(Path.ChangeExtension(path, ".out"));

    public int Status => int.Parse("0" + Said("exit"));

    public string Input => IsPiped ? File.ReadAllText(path) : "";

    private bool IsPiped => path.EndsWith(".repl", StringComparison.Ordinal);

    public string[] Arguments(params string[] more) =>
        [IsPiped ? "repl" : path, .. more, .. Said("args").Split(' ', StringSplitOptions.RemoveEmptyEntries)];

    private string Said(string key) => Regex.Match(File.ReadAllText(path), $"^// {key}: (.*)$", RegexOptions.Multiline).Groups[1].Value;
}
