using Fl.Compiler.Core;
using Fl.Compiler.Optimising;

namespace Fl.Compiler.Emit;

/// <summary>
/// Writes the code that builds a value and evaluates nothing: constructors, closures and thunks. Code that no loop
/// reaches is written to be short for the JIT, and other code to be fast.
/// </summary>
/// <param name="ahead">How the function that is being written runs ahead, if it does.</param>
/// <param name="steps">The code for how far that may go.</param>
internal sealed class Allocations(UnitWriter unit, MethodWriter code, bool runsOnce, RunAhead? ahead = null, string? steps = null)
{
    private const int LongestExpression = 100;
    private const int MostLinkCaptures = 4;
    private const string Fields = "ABCDEF";

    /// <summary>Reads the captures of a thunk or a closure. The last field holds a chain of pairs if there are too many.</summary>
    public static void Unpack(MethodWriter code, Var[] captures, string[] fields)
    {
        var rest = fields.LastOrDefault();
        for (var i = 0; i < captures.Length; i++)
        {
            var source = i < fields.Length - 1 ? fields[i] : i == captures.Length - 1 ? rest : $"{rest}.A";
            code[captures[i]] = code.Declare(Form.Lazy, source, captures[i].Name);
            rest = i >= fields.Length - 1 && i < captures.Length - 1 ? code.Declare(Form.Lazy, $"{rest}.B").Code : rest;
        }
    }

    public static string ThunkType(int captures) => captures switch { <= 2 => "Value", 3 => "Thunk3", 4 => "Thunk4", _ => "Thunk6" };

    /// <param name="state">The parameter of a loop whose next value the term is, if it is one.</param>
    public Operand Delay(Term term, Var? state = null)
    {
        switch (term)
        {
            case Local local:
                return code[local.Var];
            case { IsConstant: true }:
                return new Operand("", Form.Value, term);
            case Global global:
                var routine = unit.Plan.Of(global.Definition);
                return new Operand($"m.Constant({unit.Qualified(routine, "Self")}, {routine.Slot}, &{unit.Entry(routine)})", Form.Lazy);
            case Construct construct:
                return Object(Form.Value, CSharp.Word(construct.Word), Array.ConvertAll(construct.Children, Boxed));
            case Lambda lambda:
                return Object(Form.Value, $"Functions.Word(&{unit.Closure(lambda, code.Place)})", Packed(lambda.Free, 2));
            case Let { IsStrict: false } let when IsValue(let):
                code[let.Var] = code.Named(Delay(let.Value), let.Var.Name);
                return Delay(let.Body);
            case Apply call when ahead?.Calls.GetValueOrDefault(call) is > 0 and var sharers:
                var share = $"{steps ?? $"{ahead.MostSteps}"}{(sharers > 1 ? $" / {sharers}" : "")}";
                return code.Declare(Form.Lazy, $"{ahead.Method}(m, {share}, {string.Join(", ", call.Arguments.Select(Boxed))})");
        }
        var guesses = !runsOnce && unit.Plan.IsOptimised && Speculation.IsWorthGuessing(term);
        Operand Later() => (state is not null && unit.Plan.IsOptimised ? Link(term, state) : null) ?? Thunk(term);
        return guesses ? new Speculation(code, this).Guess(term, Later) : Later();
    }

    public string Boxed(Term term) => code.As(Form.Lazy, Delay(term));

    /// <summary>Makes thunks that refer to each other.</summary>
    public void Tie(LetRec group)
    {
        for (var i = 0; i < group.Values.Length; i++)
        {
            code[group.Binders[i]] = code.Declare(Form.Lazy, $"new {ThunkType(group.Values[i].Free.Length)}()", group.Binders[i].Name);
        }
        foreach (var (variable, value) in group.Binders.Zip(group.Values))
        {
            var thunk = $"(({ThunkType(value.Free.Length)}){code[variable].Code})";
            code.Line($"{thunk}.Word = Value.Thunk(&{unit.Thunk(value, code.Place, runsOnce)});");
            foreach (var (field, capture) in Fields.Zip(Packed(value.Free, Fields.Length)))
            {
                code.Line($"{thunk}.{field} = {capture};");
            }
        }
    }

    private static bool IsValue(Term term) => term is Construct or Lambda || (term is Let { IsStrict: false } let && IsValue(let.Body));

    private Operand? Link(Term next, Var state)
    {
        if (code[state].Form != Form.Lazy || Accumulation.Of(next, state, unit.Plan.Of) is not { } step)
        {
            return null;
        }
        Var[] captures = [step.Operand, state, .. step.Rest.Free.Except([step.Operand, state])];
        if (captures.Length > MostLinkCaptures)
        {
            return null;
        }
        string[] fields = [Boxed(step.First), .. captures[1..].Select(capture => code.As(Form.Lazy, code[capture]))];
        return Object("Link", Form.Lazy, $"Value.Thunk(&{unit.Link(step.Rest, captures, code.Place)})", fields);
    }

    private Operand Thunk(Term term)
    {
        // A call with few arguments needs no method of its own: the callee's entry serves as the thunk's code.
        if (term is Apply call && (runsOnce || Array.TrueForAll(call.Children, child => child.IsAtom)))
        {
            if (call is { Callee.Arity: > 0, Arguments.Length: <= 2 })
            {
                return Object(Form.Lazy, $"Value.Thunk(&{unit.Entry(unit.Plan.Of(call.Callee))})", Array.ConvertAll(call.Arguments, Boxed));
            }
            if (call is { Callee: null or { Arity: 0 }, Arguments.Length: 1 })
            {
                return Object(Form.Lazy, "Value.Thunk(&Functions.Applying)", Array.ConvertAll(call.Children, Boxed));
            }
        }
        return Object(Form.Lazy, $"Value.Thunk(&{unit.Thunk(term, code.Place, runsOnce)})", Packed(term.Free, Fields.Length));
    }

    private string[] Packed(Var[] captures, int fields)
    {
        var values = Array.ConvertAll(captures, capture => code.As(Form.Lazy, code[capture]));
        return values.Length <= fields ? values
            : [.. values[..(fields - 1)], values[(fields - 1)..].Reverse().Aggregate((rest, value) => Object(Form.Value, "Words.Pair", [value, rest]).Code)];
    }

    private Operand Object(Form form, string word, string[] fields) => Object(ThunkType(fields.Length), form, word, fields);

    private Operand Object(string type, Form form, string word, string[] fields)
    {
        fields = Array.ConvertAll(fields, field => field.Length > LongestExpression ? code.Declare(Form.Lazy, field).Code : field);
        return new Operand(runsOnce && type == "Value"
            ? $"Value.Make({word}, {fields.ElementAtOrDefault(0) ?? "null"}, {fields.ElementAtOrDefault(1) ?? "null"})"
            : $"new {type} {{ Word = {word}{string.Concat(fields.Select((field, i) => $", {Fields[i]} = {field}"))} }}", form);
    }
}
