using System.Collections.Concurrent;

namespace Fl.Circuits.Tests;

public enum Route
{
    Slang,
    Classic,
}

/// <summary>Picks, among the programs named yosys on PATH, one that has slang or one that lacks it.</summary>
internal static class Routes
{
    private static readonly ConcurrentDictionary<string, bool> HasSlang = [];

    /// <summary>The Yosys of the running test's fixture, or null for the first on PATH.</summary>
    public static string? Current => NUnit.Framework.Internal.TestExecutionContext.CurrentContext.TestObject is RouteFixture fixture ? For(fixture.Route) : null;

    public static string For(Route route)
    {
        var programs = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Select(folder => Path.Combine(folder, "yosys"));
        bool Serves(string program) => HasSlang.GetOrAdd(program, _ => OutsideProgram.Run(program, "-H").Contains("read_slang")) == (route == Route.Slang);
        return programs.Where(File.Exists).FirstOrDefault(Serves) ?? Workspace.Program($"yosys {(route == Route.Slang ? "with" : "without")} read_slang");
    }
}

/// <summary>Tests whose Verilog is read by one route.</summary>
public abstract class RouteFixture(Route route)
{
    public Route Route { get; } = route;

    [SetUp]
    public void NeedsItsYosys() => Routes.For(Route);
}
