using System.Text;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Limits;

namespace Fl.Runtime.Builtins;

/// <summary>The bexprs of lib.fl, which is the type that * stands for here.</summary>
public static class Expressions
{
    [Builtin("bexpr_constant", "bool -> *", "bT or bF.", Hidden = true)]
    public static Value Constant(Machine m, Value truth) => Wrap(m.Expressions.True.NegatedIf(truth.Word == Words.False));

    [Builtin("bexpr_variable", "string -> *", "A named variable.", Hidden = true)]
    public static Value Variable(Machine m, string name) => Wrap(m.Expressions.Variable(name));

    [Builtin("bexpr_not", "* -> *", "Negation.", Hidden = true)]
    public static Value Not(Value a) => Wrap(Of(a).Negation);

    [Builtin("bexpr_and", "* -> * -> *", "Conjunction.", Hidden = true)]
    public static Value And(Machine m, Value a, Value b) => Wrap(m.Expressions.And(Of(a), Of(b)));

    [Builtin("bexpr_xor", "* -> * -> *", "Exclusive or.", Hidden = true)]
    public static Value Xor(Machine m, Value a, Value b) => Wrap(m.Expressions.Xor(Of(a), Of(b)));

    [Builtin("bexpr_booleans", "(string # bool) list -> * list -> bool list", "The Booleans of some expressions, given values for names.", Hidden = true)]
    public static Value ToBooleans(Machine m, Value given, Value expressions)
    {
        var known = new Dictionary<Expression, Value>();
        foreach (var pair in given.Items(m))
        {
            known.TryAdd(m.Expressions.Variable(pair.A.Forced(m).Text), pair.B);
        }
        return Value.List(expressions.Items(m).ConvertAll(expression => Convert(Of(expression))), value => value);

        Value Convert(Expression expression)
        {
            m.Tick();
            return expression.IsNegated ? Booleans.Not(m, Convert(expression.Negation))
                : known.TryGetValue(expression, out var value) ? value.Forced(m)
                : known[expression] = Build(expression);
        }

        Value Build(Expression plain) => plain.Connective switch
        {
            Connective.True => Value.True,
            Connective.Variable => Booleans.Variable(m, plain.Name),
            Connective.And => Booleans.And(m, Convert(plain.Left!), Convert(plain.Right!)),
            _ => Booleans.Xor(m, Convert(plain.Left!), Convert(plain.Right!)),
        };
    }

    [Builtin("bexpr_text", "int -> * -> string", "An expression as text, with at most so many variables.", Hidden = true)]
    public static string ToText(Machine m, Integer size, Value expression)
    {
        var (text, left) = (new StringBuilder(), size.Big is null ? size.Small : long.MaxValue);
        Write(Of(expression), around: "");
        return text.ToString();

        void Write(Expression part, string around)
        {
            m.Tick();
            TextLimit.Check(text);
            if (part.Connective == Connective.True)
            {
                text.Append(part.IsNegated ? "bF" : "bT");
            }
            else if (left <= 0 || part.Connective == Connective.Variable)
            {
                text.Append(left-- <= 0 ? "..." : part.IsNegated ? part.Name + "'" : part.Name);
            }
            else
            {
                WriteGate(part, around);
            }
        }

        void WriteGate(Expression gate, string around)
        {
            var isSum = gate is { Connective: Connective.And, IsNegated: true };
            var sign = isSum ? " + " : gate.Connective == Connective.And ? "&" : " XOR ";
            var needsBrackets = around != "" && around != sign && sign != "&";
            text.Append(needsBrackets ? "(" : "");
            Write(gate.Plain.Left!.NegatedIf(isSum), sign);
            text.Append(sign);
            Write(gate.Plain.Right!.NegatedIf(gate.IsNegated), sign);
            text.Append(needsBrackets ? ")" : "");
        }
    }

    private static Expression Of(Value value) => (Expression)value.Payload;

    private static Value Wrap(Expression expression) => Value.Wrapping(Words.Opaque, expression);
}
