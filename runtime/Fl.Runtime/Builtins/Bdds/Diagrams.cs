using Fl.Bdd;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Runtime.Builtins;

/// <summary>Quantification, substitution, and questions about BDDs.</summary>
public static class Diagrams
{
    [Builtin("quant_forall", "bool -> bool -> bool", "Universally quantifies, in the second argument, every variable that the first depends on.")]
    public static Value ForAll(Machine m, Value variables, Value f) => m.Booleans.Not(Exists(m, variables, m.Booleans.Not(f)));

    [Builtin("quant_thereis", "bool -> bool -> bool", "Existentially quantifies, in the second argument, every variable that the first depends on.")]
    public static Value Exists(Machine m, Value variables, Value f) => AndExists(m, variables, f, Value.True);

    [Builtin("and_exists", "bool -> bool -> bool -> bool", "Quantifies a conjunction without building it.", Hidden = true)]
    public static Value AndExists(Machine m, Value variables, Value a, [Lazy] Value b)
    {
        if (a.Word == Words.False)
        {
            return a;
        }
        b.Force(m);
        var (bdds, manager) = (m.Booleans.BddsOf([variables, a, b]), m.Booleans.Manager);
        return m.Booleans.Result(manager.AndExists(bdds[1], bdds[2], manager.Cube(manager.Support([bdds[0]]))));
    }

    [Builtin("bind_forall", "(bool -> bool) -> bool", "The meaning of !x. e.", Hidden = true)]
    public static Value BindForAll(Machine m, Value body) => Bind(m, body, universal: true);

    [Builtin("bind_thereis", "(bool -> bool) -> bool", "The meaning of ?x. e.", Hidden = true)]
    public static Value BindExists(Machine m, Value body) => Bind(m, body, universal: false);

    [Builtin("substitute", "(string # bool) list -> bool -> bool", "Replaces the named variables by the given Booleans, all at once.")]
    public static Value Substitute(Machine m, Value substitution, [Lazy] Value f) => Substitution.Apply(m, substitution, f);

    [Builtin("depends", "bool list -> string list", "The variables that the Booleans depend on, in the variable order.")]
    public static Value Depends(Machine m, Value functions) =>
        Value.List(m.Booleans.Manager.Support(m.Booleans.BddsOf(functions.Items(m))), variable => Value.Of(m.Booleans.NameOf(variable)));

    [Builtin("bdd_size", "bool list -> int", "The number of nodes in the shared graph of the Booleans.")]
    public static Integer Size(Machine m, Value functions) => Integer.Of(m.Booleans.Manager.Size(m.Booleans.BddsOf(functions.Items(m))));

    [Builtin("bdd_widths", "bool list -> (string # int) list", "The number of nodes of each variable.", Hidden = true)]
    public static Value Widths(Machine m, Value functions) => Value.List(m.Booleans.Manager.Profile(m.Booleans.BddsOf(functions.Items(m))),
        level => Value.Pair(Value.Of(m.Booleans.NameOf(level.Variable)), Value.Of(level.Nodes)));

    [Builtin("sat_count", "bool list -> bool -> int", "The exact number of assignments to the given variables that satisfy the Boolean.")]
    public static Integer SatCount(Machine m, Value variables, [Lazy] Value f, string? site)
    {
        var over = variables.Items(m);
        f.Force(m);
        var known = new HashSet<Variable>(VariablesOf(m, over, "sat_count", site));
        foreach (var variable in m.Booleans.Manager.Support([m.Booleans.BddOf(f)]))
        {
            if (!known.Contains(variable))
            {
                throw new Failure($"sat_count: the Boolean depends on {m.Booleans.NameOf(variable)}, which is not among the given variables", site);
            }
        }
        return Integer.Of(m.Booleans.Manager.SatCount(m.Booleans.BddOf(f), known));
    }

    [Builtin("var_order", "string list -> void", "Puts the named variables first in the variable order, making those that are new.")]
    public static void Order(Machine m, Value names) => m.Booleans.PutFirst(names.Items(m).ConvertAll(name => name.Text));

    [Builtin("declare_order", "bool list -> void", "Evaluates variables in order, and notes that the spec has chosen its order.", Hidden = true)]
    public static void Declare(Machine m, Value variables)
    {
        if (variables.Items(m).Exists(variable => variable.Word == Words.Symbolic))
        {
            m.Booleans.Prover.IsOrderDeclared = true;
        }
    }

    [Builtin("bdd_example", "bool -> bool -> (string # bool) list", "A path to T that takes the preferred value wherever it can.", Hidden = true)]
    public static Value Example(Machine m, Value prefer, Value f)
    {
        var path = f.Word == Words.Symbolic ? m.Booleans.Manager.Example(m.Booleans.BddOf(f), prefer.Word == Words.True) : [];
        return Value.List(path, step => Value.Pair(Value.Of(m.Booleans.NameOf(step.Variable)), Value.Of(step.Value)));
    }

    /// <summary>The variables of evaluated Booleans that must each be one.</summary>
    internal static List<Variable> VariablesOf(Machine m, List<Value> literals, string builtin, string? site)
    {
        var variables = new List<Variable>(literals.Count);
        foreach (var literal in literals)
        {
            if (literal.Word != Words.Symbolic
                || m.Booleans.Manager.Expand(m.Booleans.BddOf(literal)) is not (var variable, { IsTrue: true }, { IsFalse: true }))
            {
                throw new Failure($"{builtin}: {Printing.BooleanPrinter.Print(m, literal)} is not a variable", site);
            }
            variables.Add(variable);
        }
        return variables;
    }

    private static Value Bind(Machine m, Value body, bool universal)
    {
        var (simulations, assignments) = (m.Ledger.SimulationCount, m.Assignments);
        var variable = m.Booleans.BorrowBound();
        var f = Functions.Apply(m, body, variable);
        var result = universal ? ForAll(m, variable, f) : Exists(m, variable, f);

        // A simulation's node values and a cell may mention the variable; nothing else can.
        if (simulations == m.Ledger.SimulationCount && assignments == m.Assignments)
        {
            m.Booleans.ReturnBound(variable);
        }
        return result;
    }
}
