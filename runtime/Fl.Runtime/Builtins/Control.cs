using System.Diagnostics;
using System.Globalization;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Printing;

namespace Fl.Runtime.Builtins;

/// <summary>Failures, order of evaluation and output.</summary>
public static class Control
{
    [Builtin("error", "string -> *", "Fails with the message.")]
    public static Value Error(Machine m, string message, string? site) => throw m.Guard.Raise(new Failure(message, site));

    [Builtin("catch", "* -> * -> *", "The left value, completely evaluated; or the right one, if that fails.", Fixity = "infix 2")]
    public static Value Catch(Machine m, [Lazy] Value attempt, [Lazy] Value fallback) => Succeeds(m, attempt) ? attempt : fallback.Forced(m);

    [Builtin("succeeds", "* -> bool", "Evaluates a value completely, and says whether that ended without a failure.", Hidden = true)]
    public static bool Succeeds(Machine m, [Lazy] Value attempt)
    {
        m.Guard.Catches++;
        try
        {
            return m.Try(attempt, completely: true, failure => failure.IsCatchable) is null;
        }
        finally
        {
            m.Guard.Catches--;
        }
    }

    [Builtin("seq", "* -> ** -> **", "Evaluates the left value to its outermost constructor, then gives the right one.", Fixity = "infix 1")]
    public static Value Seq(Value first, Value second) => second;

    [Builtin("fseq", "* -> ** -> **", "Evaluates the left value completely, then gives the right one.", Fixity = "infix 1")]
    public static Value FullSeq(Machine m, Value first, [Lazy] Value second) => Seq(Structures.ForceAll(m, first), second.Forced(m));

    [Builtin("time", "* -> * # string", "Evaluates a value completely, and pairs it with the seconds that took.")]
    public static Value Time(Machine m, [Lazy] Value value)
    {
        var start = Stopwatch.GetTimestamp();
        Structures.ForceAll(m, value.Forced(m));
        return Value.Pair(value, Value.Of(Stopwatch.GetElapsedTime(start).TotalSeconds.ToString("F3", CultureInfo.InvariantCulture)));
    }

    [Builtin("print", "string -> void", "Writes a string to standard output, when it is evaluated.")]
    public static void Print(Machine m, string text) => m.Options.Output.Write(text);

    [Builtin("argv", "string list", "The words after -- on the command line.")]
    public static Value Arguments(Machine m) => Value.List(m.Options.Arguments, Value.Of);

    [Builtin("show", "* -> string -> ** -> void", "Prints the value of a statement, given its print functions and its type.", Hidden = true)]
    public static void Show(Machine m, Value printers, string type, Value value)
    {
        if (value.Word != Words.Unit)
        {
            m.Options.Output.Write(ValuePrinter.Print(m, printers, type, value));
        }
        m.Ledger.EndStatement(value);
    }
}
