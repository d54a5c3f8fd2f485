namespace Fl.Testing;

/// <summary>Finds what tests need outside their own assembly, and skips with a reason when it is absent.</summary>
internal static class Workspace
{
    public static string Root { get; } = FindRoot();

    /// <summary>A path in the third-party material that may lie beside the checkout.</summary>
    public static string Shared(string path)
    {
        var full = Path.GetFullPath(Path.Combine(Root, "..", "shared", path));
        if (!Path.Exists(full))
        {
            Assert.Ignore($"../shared/{path} is absent");
        }
        return full;
    }

    /// <summary>An outside program. CI installs them all, so there a missing one is a failure.</summary>
    public static string Program(string name)
    {
        var found = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        if (found is null && Environment.GetEnvironmentVariable("FLC_REQUIRE_PROGRAMS") == "1")
        {
            Assert.Fail($"{name} is not on PATH");
        }
        if (found is null)
        {
            Assert.Ignore($"{name} is not on PATH");
        }
        return found!;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "Fl.Compiler.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run from inside the checkout.");
        }
        return folder.FullName;
    }
}
