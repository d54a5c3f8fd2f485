using Fl.Bdd;
using Fl.Circuits;
using Fl.Simulation.Explaining;

namespace Fl.Simulation.Cells;

/// <summary>The changes of input that lead to a cell's fault, in words and as an assertion for the simulator.</summary>
internal sealed class CellTrace
{
    private readonly CellViews cell;
    private readonly CellFault fault;
    private readonly List<CellState> path = [];

    public CellTrace(CellViews cell, CellFault fault)
    {
        (this.cell, this.fault) = (cell, fault);
        for (var state = fault.State; state is not null; state = state.Before)
        {
            path.Insert(0, state);
        }
    }

    public string Describe()
    {
        var (output, state) = (fault.Output, fault.State);
        var what = fault.Driver is { } driver
            ? $"{output.Name} should float, but may be joined to {cell.Built.NameOf(driver)}"
            : $"{output.Name} is {Wording.Word(state.Built[output.Built])} where the library says {Wording.Word(state.Stated[output.Stated])}";
        var start = string.Join(", ", cell.Inputs.Select((pin, at) => $"{pin.Name} = {(IsHigh(path[0], at) ? 1 : 0)}"));
        var changes = string.Concat(path.Skip(1).Select(step =>
        {
            var input = int.Log2(step.Inputs ^ step.Before!.Inputs);
            return $", then {cell.Inputs[input].Name} {(IsHigh(step, input) ? "rises" : "falls")}";
        }));
        return Printable.Of(start.Length == 0 ? what : $"{what}, {(changes.Length == 0 ? "with" : "from")} {start}{changes}");
    }

    /// <summary>The assertion that fails, for a fault in a value.</summary>
    public SimulationRequest ToRequest(Func<Rest, List<Node>> released, int stepLimit)
    {
        // An X that goes round a loop is caught before the step limit hides where it came from.
        var period = Math.Min(((path.Max(state => state.Built.Steps) / 10) + 1) * 10L, stepLimit);
        var watched = fault.State.Built.Steps > period ? (period + 1) / 2 : 1;
        var (end, wanted) = (path.Count * period, fault.State.Stated[fault.Output.Stated] == LogicValue.One);
        Assertion Entry(Node node, bool value, long from, long to) => new(Edge.True, cell.Built.NameOf(node), Edge.Constant(value), from, to);
        IEnumerable<Assertion> Inputs(CellState state, int at) =>
            cell.Inputs.Select((pin, input) => Entry(pin.Built, IsHigh(state, input), at * period, (at + 1) * period));
        IEnumerable<Weakening> Cuts(CellState state, int at) =>
            released(state.Stated).Select(node => new Weakening(Edge.True, cell.Built.NameOf(node), at * period, (at + 1) * period));
        return new SimulationRequest(cell.Built)
        {
            Antecedent = [.. path.SelectMany(Inputs)],
            Weakenings = [.. path.SelectMany(Cuts)],
            Consequent = [Entry(fault.Output.Built, wanted, end - watched, end)],
        };
    }

    private static bool IsHigh(CellState state, int input) => ((state.Inputs >> input) & 1) != 0;
}
