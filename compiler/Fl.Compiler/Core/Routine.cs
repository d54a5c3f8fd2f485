namespace Fl.Compiler.Core;

/// <summary>A definition as a method: its final body, and what callers may assume of it.</summary>
internal sealed class Routine(string unit, string method)
{
    /// <summary>The name of its class, and of that class's assembly.</summary>
    public string Unit { get; } = unit;

    /// <summary>The entry that takes every argument as a possible thunk.</summary>
    public string Method { get; } = method;

    public Var[] Parameters { get; set; } = [];

    public Term Body { get; set; } = Term.Unit;

    /// <summary>For a top-level value, its place among the unit's values.</summary>
    public int Slot { get; set; }

    /// <summary>The parameters that it evaluates before it does anything else that can be observed, in that order.</summary>
    public int[] Demands { get; set; } = [];

    /// <summary>Whether it does nothing more that can be observed: no effect, no failure and no loop.</summary>
    public bool IsClean { get; set; }

    /// <summary>Whether it gives only T or F.</summary>
    public bool IsScalar { get; set; }

    /// <summary>Whether a chain of tail calls from it can end in a call of a function value.</summary>
    public bool IsOpen { get; set; }

    public bool IsRecursive { get; set; }

    /// <summary>Routines that tail calls lead round among have the same number. Those on a round through function values have 0.</summary>
    public int TailCycle { get; set; } = -1;

    /// <summary>The forms in which its worker takes the parameters, if it has one.</summary>
    public Form[]? Worker { get; set; }

    public Form WorkerResult { get; set; } = Form.Value;
}
