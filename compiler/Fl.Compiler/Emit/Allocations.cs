using System.Numerics;
using Fl.Compiler.Core;

namespace Fl.Compiler.Emit;

/// <summary>
/// Writes the code that builds a value and evaluates nothing: constructors, closures and thunks. Code that runs once
/// is written to be short for the JIT, and code inside a function to be fast.
/// </summary>
internal sealed class Allocations(UnitWriter unit, MethodWriter code, bool runsOnce)
{
    private const int LargestGuess = 9;
    private const int LongestExpression = 100;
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

    public Operand Delay(Term term)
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
            case Construct construct when unit.Plan.IsOptimised && code.Recall(construct) is { } existing:
                return new Operand(existing, Form.Value);
            case Construct construct:
                return Object(Form.Value, CSharp.Word(construct.Word), Array.ConvertAll(construct.Children, Boxed));
            case Lambda lambda:
                return Object(Form.Value, $"Functions.Word(&{unit.Closure(lambda, code.Place)})", Packed(lambda.Free, 2));
            case Let { IsStrict: false } let when IsValue(let):
                code[let.Var] = code.Named(Delay(let.Value), let.Var.Name);
                return Delay(let.Body);
        }
        return (runsOnce || !unit.Plan.IsOptimised ? null : Guess(term)) ?? Thunk(term);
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

    private static bool IsCheap(Term term) => term switch
    {
        Local => true,
        Literal { Value: BigInteger number } => ConstantPool.IsSmall(number),
        Primitive { Builtin.Name: "NOT", Children: [var operand] } => operand is Primitive && IsCheap(operand),
        Primitive { Builtin.Name: "/" or "%", Children: [var dividend, Literal { Value: BigInteger { Sign: > 0 } } divisor] } => IsCheap(dividend) && IsCheap(divisor),
        Primitive { Builtin: { IsTotal: true, Parameters: [Form.Integer, Form.Integer] } } => Array.TrueForAll(term.Children, IsCheap),
        _ => false,
    };

    /// <summary>Computes at once what costs less than a thunk and cannot fail, if its operands turn out to be there.</summary>
    private Operand? Guess(Term term)
    {
        if (term is Match { Subject: Local whole, Arms: [{ Word: { } word, Body: Local part } arm] } && Array.IndexOf(arm.Fields, part.Var) is >= 0 and var index)
        {
            var subject = code.As(Form.Lazy, code[whole.Var]);
            return code.Declare(Form.Lazy, $"{subject}.Word == {CSharp.Word(word)} ? {subject}.{Fields[index]} : {Thunk(term).Code}");
        }
        if (term is not Primitive || term.Size > LargestGuess || !IsCheap(term))
        {
            return null;
        }

        // Repeated products of big integers could outgrow memory, though nothing needs them.
        var multiplies = term.Descendants().Any(part => part is Primitive { Builtin.Name: "*" });
        var guarded = term.Free.Where(variable => code[variable].Constant is null && (multiplies || code[variable].Form == Form.Lazy)).ToList();
        var value = Compute(term);
        return guarded.Count == 0 ? value
            : code.Declare(Form.Lazy, $"{string.Join(" && ", guarded.Select(IsSmall))} ? {code.As(Form.Value, value)} : {Thunk(term).Code}");

        string IsSmall(Var variable) => code[variable].Form == Form.Integer ? $"{code[variable].Code}.Big is null" : $"{code.As(Form.Lazy, code[variable])}.IsSmall";

        Operand Compute(Term part) => part switch
        {
            Local local when guarded.Contains(local.Var) && code[local.Var].Form != Form.Integer => new($"{code[local.Var].Code}.SmallInteger", Form.Integer),
            Primitive { Builtin.Name: "NOT" } => new($"!{Compute(part.Children[0]).Code}", Form.Bool),
            Primitive { Builtin: var builtin } => new(
                $"{builtin.Method}({string.Join(", ", part.Children.Select(child => code.As(Form.Integer, Compute(child))))}{(builtin.TakesSite ? ", null" : "")})", builtin.Result),
            _ => Delay(part),
        };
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

    private Operand Object(Form form, string word, string[] fields)
    {
        fields = Array.ConvertAll(fields, field => field.Length > LongestExpression ? code.Declare(Form.Lazy, field).Code : field);
        return new Operand(runsOnce && fields.Length <= 2
            ? $"Value.Make({word}, {fields.ElementAtOrDefault(0) ?? "null"}, {fields.ElementAtOrDefault(1) ?? "null"})"
            : $"new {ThunkType(fields.Length)} {{ Word = {word}{string.Concat(fields.Select((field, i) => $", {Fields[i]} = {field}"))} }}", form);
    }
}
