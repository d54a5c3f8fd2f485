using System.Numerics;
using Fl.Compiler.Core;
using Fl.Compiler.Optimising;

namespace Fl.Compiler.Emit;

/// <summary>
/// Writes code that computes a term before it is needed, where nobody could tell: it looks only at what is evaluated
/// already, and it gives up at a thunk, a big integer, a symbolic Boolean, a call or a failure.
/// </summary>
internal sealed class Speculation(MethodWriter code, Allocations heap)
{
    private const int LargestGuess = 32;

    /// <summary>Where the code jumps to give up, if it ever does.</summary>
    public string? Label { get; private set; }

    public static bool IsCheap(Term term) => term switch
    {
        Global global => global.Definition.Arity == 0,
        { IsAtom: true } => true,
        Construct => Array.TrueForAll(term.Children, field => field.IsAtom || IsCheap(field)),
        Primitive { Builtin.Name: "/" or "%" or "NOT" or "XOR" or "bool_equal" or "string_equal" or "=" or "!=" or "ord" }
            or Primitive { Builtin: { IsTotal: true, Parameters: [Form.Integer, Form.Integer] } }
            => Array.TrueForAll(term.Children, IsCheap),
        If or Match => Array.TrueForAll(term.Children, part => IsCheap(part) || Results.Fails(part)),
        _ => false,
    };

    public static bool IsWorthGuessing(Term term) => term is Primitive or If or Match && term.Size <= LargestGuess && IsCheap(term);

    /// <summary>The term's value if that can be had cheaply, and otherwise its thunk.</summary>
    public Operand Guess(Term term, Func<Operand> thunk)
    {
        var result = code.Forgetting(() =>
        {
            if (term is Primitive)
            {
                return Ready(term);
            }
            var chosen = code.Declare(Form.Lazy, null);
            Write(term, leaf => code.Line($"{chosen.Code} = {Lazily(leaf)};"));
            return chosen;
        });
        if (Label is null)
        {
            return result;
        }
        result = result.Form == Form.Lazy ? result : code.Declare(Form.Lazy, code.As(Form.Value, result));
        code.Line($"goto {Label}_done;");
        code.Line($"{Label}: ;");
        code.Line($"{result.Code} = {thunk().Code};");
        code.Line($"{Label}_done: ;");
        return result;
    }

    /// <summary>Writes the tests of a term, and leaves its results to the caller.</summary>
    public void Write(Term term, Action<Term> leaf)
    {
        switch (term)
        {
            case Let let when !let.IsStrict || IsCheap(let.Value):
                code[let.Var] = code.Named(let.IsStrict ? Ready(let.Value) : heap.Delay(let.Value), let.Var.Name);
                Write(let.Body, leaf);
                break;
            case If choice when IsCheap(choice.Condition):
                code.Block($"if ({Scalar(choice.Condition)})", () => Write(choice.Then, leaf));
                code.Block("else", () => Write(choice.Else, leaf));
                break;
            case Match match when IsCheap(match.Subject):
                code.Switch(code.Named(new Operand(code.As(Form.Value, Ready(match.Subject)), Form.Value)).Code, match.Arms, body => Write(body, leaf));
                break;
            case Let or LetRec or If or Match or Primitive { Builtin.Name: "error" }:
                GiveUp(null);
                break;
            default:
                leaf(term);
                break;
        }
    }

    /// <summary>A result, which may stay a thunk.</summary>
    public string Lazily(Term leaf) => leaf is Primitive && IsCheap(leaf) ? code.As(Form.Value, Ready(leaf)) : heap.Boxed(leaf);

    public void GiveUp(string? condition) => code.Line($"{(condition is null ? "" : $"if ({condition}) ")}goto {Label ??= code.NewName("later")};");

    private Operand Ready(Term term)
    {
        if (term is Primitive call && !Results.Fails(call))
        {
            return Compute(call);
        }
        if (term is If or Match or Primitive)
        {
            var leaves = Results.Leaves(term);
            var result = code.Declare(leaves.Exists(Results.IsInteger) ? Form.Integer : leaves.Exists(Results.IsTruth) ? Form.Bool : Form.Value, null);
            Write(term, leaf => code.Line($"{result.Code} = {(result.Form == Form.Bool ? Scalar(leaf) : code.As(result.Form, Ready(leaf)))};"));
            return result;
        }
        var operand = code.Named(heap.Delay(term));
        if (operand.Form == Form.Lazy)
        {
            GiveUp($"({operand.Code}.Word & 1) == 0");
        }
        return Learn(term, operand);
    }

    private Operand Learn(Term term, Operand evaluated)
    {
        evaluated = evaluated.Form == Form.Lazy ? evaluated with { Form = Form.Value } : evaluated;
        return term is Local local ? code[local.Var] = evaluated : evaluated;
    }

    private Operand Compute(Primitive call)
    {
        var (builtin, first, last) = (call.Builtin, call.Children[0], call.Children[^1]);
        switch (builtin.Name)
        {
            case "NOT":
                return new Operand($"!{Scalar(first)}", Form.Bool);
            case "XOR" or "bool_equal":
                return new Operand($"({Scalar(first)} {(builtin.Name == "XOR" ? "!=" : "==")} {Scalar(last)})", Form.Bool);
            case "string_equal":
                return new Operand($"({code.As(Form.String, Ready(first))} == {code.As(Form.String, Ready(last))})", Form.Bool);
            case "ord":
                var text = code.Declare(Form.String, code.As(Form.String, Ready(first))).Code;
                GiveUp($"{text}.Length == 0 || char.IsSurrogate({text}[0])");
                return new Operand($"{builtin.Method}({text}, null)", Form.Integer);
            case "=" or "!=":
                return new Operand($"({SmallWord(first)} {(builtin.Name == "=" ? "==" : "!=")} {SmallWord(last)})", Form.Bool);
            case "/" or "%" when last is not Literal { Value: BigInteger { Sign: > 0 } }:
                var (dividend, divisor) = (Number(first, mustBeSmall: true), Number(last, mustBeSmall: true));
                GiveUp($"Integers.Equal({divisor}, 0)");
                return new Operand($"{builtin.Method}({dividend}, {divisor}, null)", Form.Integer);
            default:
                // Repeated products of big integers could outgrow memory, though nothing needs them.
                var multiplies = builtin.Name == "*";
                var operands = $"{Number(first, multiplies)}, {Number(last, multiplies)}";
                return new Operand($"{builtin.Method}({operands}{(builtin.TakesSite ? ", null" : "")})", builtin.Result);
        }
    }

    private string Scalar(Term term)
    {
        var operand = Ready(term);
        if (operand is { Form: not Form.Bool, Constant: null })
        {
            GiveUp($"{operand.Code}.Word == Words.Symbolic");
        }
        return code.As(Form.Bool, operand);
    }

    private string Number(Term term, bool mustBeSmall)
    {
        var operand = term is Local or Global ? code.Named(heap.Delay(term)) : Ready(term);
        if (operand.Constant is null && (operand.Form == Form.Lazy || (mustBeSmall && operand.Form == Form.Value)))
        {
            GiveUp($"!{operand.Code}.IsSmall");
            return $"{Learn(term, operand).Code}.SmallInteger";
        }
        if (mustBeSmall && operand.Constant is null)
        {
            operand = code.Named(operand);
            GiveUp($"{operand.Code}.Big is not null");
        }
        return code.As(Form.Integer, operand);
    }

    // Equality at an unknown type is cheap if the values turn out to be small integers.
    private string SmallWord(Term term)
    {
        var value = code.Named(new Operand(Lazily(term), Form.Lazy)).Code;
        GiveUp($"!{value}.IsSmall");
        return $"{value}.Word";
    }
}
