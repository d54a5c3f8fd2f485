using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Simulation;
using Fl.Simulation.Cells;
using Fl.Simulation.Explaining;

namespace Fl.Runtime.Verdicts;

/// <summary>A check for each cell of a library: its transistors do what its function says.</summary>
internal sealed class CellChecks(Machine m, CellKit kit)
{
    private readonly List<string> unread = [], absent = [];

    private int StepLimit => m.Options.Settings.StepLimit;

    public void Run()
    {
        var names = kit.Names;
        foreach (var name in names)
        {
            var shown = Printable.Of(name);
            if (!kit.HasFunction(name))
            {
                m.Options.Output.Write($"SKIP {shown}: it has no function\n");
            }
            else if (!kit.HasNetlist(name))
            {
                m.Options.Output.Write($"SKIP {shown}: it is in no netlist\n");
                absent.Add(shown);
            }
            else
            {
                new CheckRunner(m, shown) { Method = "a search of its states" }.Run(() => Check(shown, name));
            }
        }
        Conclude(names.Count);
    }

    private static CheckResult Failed(string name, string line) => new(name, Passed: false) { Report = $"  {line}\n" };

    private void Conclude(int cells)
    {
        var checks = m.Ledger.Checks;
        if (checks.Count == 0)
        {
            throw DiagnosticException.Error("no cell has both a function in the library and a netlist", hint: "cells are matched by name");
        }
        var (passed, idle) = (checks.Count(check => check.Passed), cells - checks.Count - absent.Count);
        m.Options.Messages.Write($"proved {passed} of {Wording.Count(cells - idle, "cell")}{(idle > 0 ? $"; {idle} more with no function" : "")}\n");
        if (absent.Count > 0)
        {
            m.Ledger.Doubt($"no netlist has {Wording.List(absent, 100)}", hint: "-top chooses the cells to prove");
        }
        if (unread.Count > 0)
        {
            throw DiagnosticException.Error($"{Wording.Count(unread.Count, "cell")} could not be read: {Wording.List(unread, 100)}");
        }
        kit.RequireOptionsUsed();
    }

    // One cell that cannot be read stops no other.
    private CheckResult Check(string name, string cell)
    {
        try
        {
            return Compare(name, kit.Load(cell));
        }
        catch (DiagnosticException refusal)
        {
            var isLimit = refusal.Diagnostic.Severity == Severity.Limit;
            unread.AddRange(isLimit ? [] : [name]);
            return Failed(name, refusal.Diagnostic.ToString().TrimEnd().ReplaceLineEndings("\n  ")) with { ReachedLimit = isLimit };
        }
    }

    private CheckResult Compare(string name, CellViews cell)
    {
        var search = new CellSearch(cell, StepLimit, leaks: false);
        if (search.Shorted is { } shorted)
        {
            return Failed(name, $"the input {shorted.Name} is shorted to a supply or to another input");
        }
        if (search.Run(m.Cancellation) is { } fault)
        {
            var trace = new CellTrace(cell, fault);
            var failed = Failed(name, trace.Describe());
            return fault.Driver is null ? failed with { Report = failed.Report + Replay(name, trace.ToRequest(search.Released, StepLimit)) } : failed;
        }
        if (search.NeverCompared is { } output)
        {
            return Failed(name, $"the library never gives {output.Name} a value, so nothing was checked there");
        }
        if (search.Unstated is { } open)
        {
            m.Ledger.Doubt($"the library leaves {open.Name} of {name} X for some inputs, which were not checked");
        }
        if (search.HasMemory && new CellSearch(cell, StepLimit, leaks: true).Run(m.Cancellation) is { } lost)
        {
            m.Ledger.Doubt($"{name} relies on stored charge; if that leaks away, {new CellTrace(cell, lost).Describe()}");
        }
        return new CheckResult(name, Passed: true);
    }

    private string Replay(string name, SimulationRequest request)
    {
        using var result = m.Simulations.Simulator.Run(request);
        return m.Simulations.Describe(result) + m.Simulations.Publish(result, name);
    }
}
