using System.Collections.Concurrent;

namespace Fl.Testing;

internal static class Yosys
{
    private static readonly ConcurrentDictionary<string, bool> HasSlang = [];

    /// <summary>Among the programs named yosys on PATH, the first that has slang, or that lacks it.</summary>
    public static string Find(bool hasSlang)
    {
        var programs = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, "yosys"));
        bool Serves(string program) => HasSlang.GetOrAdd(program, _ => OutsideProgram.Run(program, "-H").Contains("read_slang")) == hasSlang;
        return programs.Where(File.Exists).FirstOrDefault(Serves) ?? Workspace.Program($"yosys {(hasSlang ? "with" : "without")} read_slang");
    }
}
