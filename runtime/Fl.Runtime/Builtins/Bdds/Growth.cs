using System.Text;
using Fl.Bdd;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Files;

namespace Fl.Runtime.Builtins;

/// <summary>Seeing and controlling how BDDs grow.</summary>
public static class Growth
{
    [Builtin("param", "bool list -> bool -> (string # bool) list",
        "A substitution for the given variables, over those same variables, whose range is exactly the condition.")]
    public static Value Parametrise(Machine m, Value variables, [Lazy] Value condition, string? site)
    {
        var literals = variables.Items(m);
        condition.Force(m);
        var (store, over) = (m.Booleans, Diagrams.VariablesOf(m, literals, "param", site));
        var range = store.BddOf(condition);
        var possible = store.Manager.Exists(range, store.Manager.Cube(over));
        if (!possible.IsTrue)
        {
            throw possible.IsFalse
                ? new Failure("param: the condition is F, and a substitution cannot have an empty range", site)
                : new Failure(
                    $"param: the given variables cannot meet the condition when {Printing.BooleanPrinter.Print(m, possible.Not())}",
                    site, "list the other variables of the condition too");
        }
        var images = store.Manager.Parametrise(over, range);
        return Value.List(images, image => Value.Pair(Value.Of(store.NameOf(image.Variable)), store.Hold(Formula.Of(image.Value))));
    }

    [Builtin("param_all", "bool -> (string # bool) list", "As param, over all the variables of a condition that is not F.", Hidden = true)]
    public static Value ParametriseAll(Machine m, Value condition)
    {
        var store = m.Booleans;
        if (condition.Word != Words.Symbolic)
        {
            return Value.Nil;
        }
        var images = Logic.Constraint.Parametrise(store.Prover, () => BooleanStore.FormulaOf(condition));
        var held = images.ConvertAll(image => (Name: store.NameOf(image.Variable), Value: store.Hold(image.Value)));
        return Value.List(held, image => Value.Pair(Value.Of(image.Name), store.Decide(image.Value)));
    }

    [Builtin("reorder", "bool list -> void", "Evaluates the Booleans, and then looks for the variable order that makes the spec's BDDs smallest.")]
    public static void Reorder(Machine m, Value functions)
    {
        var held = functions.Items(m);
        m.Booleans.BddsOf(held);
        m.Booleans.ForgetInnerBdds();
        m.Booleans.Manager.Sift();
        GC.KeepAlive(held);
    }

    [Builtin("fresh_order", "string list -> void",
        "As var_order, but first drops the runs and BDDs that are kept only in case they are asked for.", Hidden = true)]
    public static void FreshOrder(Machine m, Value names)
    {
        var first = names.Items(m).ConvertAll(name => name.Text);
        m.SimulationsIfUsed?.ForgetRuns();
        m.Booleans.Prover.WithOnlyRoots(Formula.False, () => m.Booleans.PutFirst(first));
    }

    [Builtin("save_order", "string -> void", "Writes the variable order to a file, a name to a line.")]
    public static void SaveOrder(Machine m, string file, string? site) => Write(file, site, output =>
    {
        foreach (var variable in m.Booleans.Manager.Order)
        {
            // A bound variable has no name, and one that a line cannot hold is left to find its own place.
            if (m.Booleans.NameOf(variable) is { Length: > 0 } name && m.Booleans.Find(name) == variable && name == name.ReplaceLineEndings("").Trim())
            {
                output.Write(name + "\n");
            }
        }
    });

    [Builtin("load_order", "string -> void", "Imposes the variable order that save_order wrote, if the file exists.")]
    public static void LoadOrder(Machine m, string file, string? site)
    {
        m.Options.Probed?.Invoke(file);
        try
        {
            var bytes = Directory.Exists(file)
                ? throw DiagnosticException.Error($"cannot read the variable order {file}: it is a folder")
                : SourceFile.Read(file);
            if (bytes is not null)
            {
                m.Booleans.PutFirst(SourceText.Decode(file, bytes).Text.Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
            }
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site);
        }
    }

    [Builtin("bdd_dot", "string -> (string # bool) list -> void", "Writes the shared graph of the named Booleans to a file, for Graphviz.")]
    public static void Draw(Machine m, string file, Value functions, string? site)
    {
        var pairs = functions.Items(m);
        foreach (var pair in pairs)
        {
            pair.A.Force(m);
            pair.B.Force(m);
        }
        var bdds = m.Booleans.BddsOf(pairs.ConvertAll(pair => pair.B));
        Write(file, site, output => m.Booleans.Manager.WriteDot(output, [.. pairs.Select(pair => pair.A.Text).Zip(bdds)], m.Booleans.NameOf));
    }

    private static void Write(string file, string? site, Action<TextWriter> write)
    {
        try
        {
            AtomicFile.Write(file, stream =>
            {
                using var output = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
                write(output);
            });
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site) { Culprit = file };
        }
    }
}
