using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Verdicts;

namespace Fl.Runtime.Builtins;

/// <summary>The references of lib.fl. None of these is total, so the optimiser keeps each in its place.</summary>
public static class Cells
{
    [Builtin("new_cell", "* -> **", "A cell that holds the value.", Hidden = true)]
    public static Value Make(Machine m, [Lazy] Value content) => Value.Wrapping(Words.Opaque, new Cell(content, m.Ledger.Provenance.Current));

    [Builtin("read_cell", "* -> **", "What a cell holds now.", Hidden = true)]
    public static Value Read(Machine m, Value reference)
    {
        var cell = (Cell)reference.Payload;
        if (cell.LastUser.IsSuspect && cell.LastUser != m.Ledger.Provenance.Current)
        {
            m.Ledger.Provenance.Suspect();
        }
        cell.LastUser = m.Ledger.Provenance.Current;
        return cell.Content.Forced(m);
    }

    [Builtin("write_cell", "* -> ** -> void", "Puts a value in a cell, completely evaluated.", Hidden = true)]
    public static void Write(Machine m, Value reference, Value content, string? site)
    {
        if (m.SymbolicBranches > 0)
        {
            const string Hint = "both branches are evaluated; put the condition on the right, as in r := (c => a | deref r)";
            throw new Failure("a cell cannot be assigned under a symbolic condition", site, Hint);
        }
        var cell = (Cell)reference.Payload;
        (cell.Content, cell.LastUser) = (Structures.ForceAll(m, content), m.Ledger.Provenance.Current);
        m.Assignments++;
    }

    private sealed class Cell(Value content, Sight maker)
    {
        public Value Content { get; set; } = content;

        /// <summary>A cell must not launder the value of a simulation that was cut short.</summary>
        public Sight LastUser { get; set; } = maker;
    }
}
