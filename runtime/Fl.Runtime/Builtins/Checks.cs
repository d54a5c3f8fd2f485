using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Verdicts;

namespace Fl.Runtime.Builtins;

/// <summary>Proof obligations.</summary>
public static class Checks
{
    [Builtin("check", "string -> bool -> void", "Prints PASS and the name if the Boolean is T; otherwise FAIL, with a counterexample. The run goes on.")]
    public static void Check(Machine m, string name, [Lazy] Value claim) => new CheckRunner(m, name).Run(claim);

    [Builtin("check_path", "string -> bool -> string list -> bool list list -> void",
        "A check whose failure is shown by a path, given the names of the state variables and their values in each state.", Hidden = true)]
    public static void CheckPath(Machine m, string name, [Lazy] Value claim, [Lazy] Value names, [Lazy] Value states) =>
        new CheckRunner(m, name, () => PathWaveforms.Publish(m, name, names, states)).Run(claim);

    [Builtin("caution", "string -> void", "Warns, once for each message, that the running statement may prove less than it seems to.", Hidden = true)]
    public static void Caution(Machine m, string message) => m.Ledger.Doubt(message, once: true);

    [Builtin("watch", "* -> void", "Has a warning given at the end of the run, if a part of the value is unevaluated then.", Hidden = true)]
    public static void Watch(Machine m, [Lazy] Value obligation, string? site) => m.Backlog.Watch(obligation, site ?? "");

    /// <summary>Warns of a top-level simulation or check that a run, which has refuted nothing, never came to evaluate.</summary>
    public static void Audit(Machine m, Value obligation, string site)
    {
        if ((obligation.Word & 1) == 0 && !m.Ledger.HasRefutation && !m.Backlog.Covers(obligation))
        {
            m.Ledger.Doubt($"\"{Site.Decode(site).Function}\" holds a simulation or check that never ran, because nothing needed its value", site);
        }
    }

    /// <summary>Begins the run of a spec that the compiler warned of.</summary>
    public static void DoubtSource(Machine m) => m.Ledger.DoubtSource();
}
