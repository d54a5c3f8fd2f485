using Fl.Diagnostics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Printing;

namespace Fl.Runtime.Builtins;

/// <summary>What Forte's programs change as they run.</summary>
public static class Tuning
{
    [Builtin("update_vossrc", "string -> string -> string",
        "`update_vossrc key value` changes a setting of printing, reporting, simulation or ordering from then on, and gives its old value.")]
    public static string Update(Machine m, string key, string value, string? site)
    {
        try
        {
            var (old, isKnown) = (m.Options.Settings, true);
            var changed = old.With(key, value, null, null, unknown =>
            {
                isKnown = false;
                Locator.Warn(m, unknown, site);
            });
            var before = (isKnown ? old.ChangeableValue(key) : "")
                ?? throw DiagnosticException.Error($"{key} cannot change during a run", hint: "give it in .vossrc, or with --set");
            m.Change(changed);
            return before;
        }
        catch (DiagnosticException refusal)
        {
            throw new Failure(refusal.Diagnostic, site);
        }
    }

    [Builtin("sift_passes", "int -> void", "Sifts so many times, or until that gains nothing.", Hidden = true)]
    public static void Sift(Machine m, Integer passes)
    {
        // What a finished run leaves behind would decide the order of the next.
        m.SimulationsIfUsed?.ForgetRuns();
        var before = long.MaxValue;
        for (var done = 0; Integers.Less(done, passes) && m.Booleans.Manager.LiveNodes < before; done++)
        {
            before = m.Booleans.Manager.LiveNodes;
            Growth.Reorder(m, Value.Nil);
        }
    }

    [Builtin("products_text", "int -> bool -> string", "A Boolean as it would print, with at most so many products.", Hidden = true)]
    public static string ProductsText(Machine m, Integer most, Value f) => f.Word != Words.Symbolic ? BooleanPrinter.Print(m, f)
        : BooleanPrinter.Print(m, m.Booleans.BddOf(f), most.Big is null ? (int)Math.Clamp(most.Small, 1, int.MaxValue) : int.MaxValue);
}
