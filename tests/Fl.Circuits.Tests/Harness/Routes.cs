namespace Fl.Circuits.Tests;

public enum Route
{
    Slang,
    Classic,
}

/// <summary>The Yosys of each route.</summary>
internal static class Routes
{
    /// <summary>The Yosys of the running test's fixture, or null for the first on PATH.</summary>
    public static string? Current => NUnit.Framework.Internal.TestExecutionContext.CurrentContext.TestObject is RouteFixture fixture ? For(fixture.Route) : null;

    public static string For(Route route) => Yosys.Find(hasSlang: route == Route.Slang);
}

/// <summary>Tests whose Verilog is read by one route.</summary>
public abstract class RouteFixture(Route route)
{
    public Route Route { get; } = route;

    [SetUp]
    public void NeedsItsYosys() => Routes.For(Route);
}
