using Fl.Compiler.Core;
using Fl.Compiler.Statements;

namespace Fl.Compiler.Emit;

/// <summary>Writes the lines of a unit's method Run.</summary>
internal static class RunWriter
{
    /// <summary>Tells the ledger that the spec drew a warning.</summary>
    public const string DoubtSource = "Checks.DoubtSource(m);";

    public static string Statement(Definition statement, UnitWriter unit) =>
        $"m.Run(&{unit.Entry(unit.Plan.Of(statement))}, {CSharp.String(statement.Site?.Encode() ?? "")}, \"{Simulating(statement, unit)}\");";

    /// <summary>The values through which the ledger follows a simulation that was cut short. One that was optimised away holds nothing.</summary>
    public static string Simulating(Definition root, UnitWriter unit)
    {
        var values = Obligations.Reached([root]).Where(reached => reached is { Arity: 0, Simulates: true });
        return string.Join(' ', values.Select(unit.Plan.Of).OfType<Routine>().Select(value => $"{value.Unit}.{value.Slot}"));
    }

    /// <summary>Lines that warn of the obligations that a run could reach, but did not evaluate.</summary>
    public static IEnumerable<string> Audit(IEnumerable<Definition> obligations, UnitWriter unit) =>
        from value in obligations
        let routine = unit.Plan.Of(value)
        select $"Checks.Audit(m, m.Constant(Self, {routine.Slot}, &{routine.Method}), {CSharp.String(value.Site?.Encode())});";
}
