using System.Collections.Immutable;
using System.Numerics;
using System.Text;
using Fl.Compiler.Core;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Emit;

/// <summary>A C# expression with no effect, and the form of its value.</summary>
/// <param name="Constant">The constant that it is, which can be spelt in any form for nothing.</param>
internal sealed record Operand(string Code, Form Form, Term? Constant = null);

/// <summary>The text of one method, and how each FL variable is held at the line being written.</summary>
internal sealed class MethodWriter(ConstantPool constants, bool mapsLines)
{
    private const int DeepestIndent = 24;

    /// <summary>More arms than this take a jump table. A long chain of tests is slow to run, and far slower to compile.</summary>
    private const int FewArms = 8;

    private readonly StringBuilder text = new();
    private ImmutableDictionary<Var, Operand> variables = [];
    private int depth = 1;
    private int names;

    /// <summary>The FL place of the lines being written.</summary>
    public Site? Place { get; set => field = value ?? field; }

    /// <summary>The methods that it calls by name, each with the FL place of the call.</summary>
    public List<(string Callee, Site? Place)> Calls { get; } = [];

    public Operand this[Var variable]
    {
        get => variables[variable];
        set => variables = variables.SetItem(variable, value);
    }

    public void Line(string line)
    {
        if (mapsLines && line.EndsWith(';'))
        {
            text.Append(CSharp.Line(Place)).Append('\n');
        }
        text.Append(' ', 4 * Math.Min(depth, DeepestIndent)).Append(line).Append('\n');
    }

    /// <summary>What is learnt of variables inside the block is forgotten after it.</summary>
    public void Block(string header, Action body)
    {
        var outer = (variables, Place);
        Line(header);
        Line("{");
        depth++;
        body();
        depth--;
        Line("}");
        (variables, Place) = outer;
    }

    /// <summary>Writes code that may be jumped out of, so that what it learns of variables does not hold after it.</summary>
    public Operand Forgetting(Func<Operand> write)
    {
        var outer = variables;
        var result = write();
        variables = outer;
        return result;
    }

    /// <summary>Reads the fields that an arm uses, at once, so that the subject need not stay alive. Gives the arm's body.</summary>
    public Term Open(string subject, Arm arm)
    {
        foreach (var field in arm.Fields.Intersect(arm.Body.Free))
        {
            this[field] = Declare(Form.Lazy, $"{subject}.{(field == arm.Fields[0] ? 'A' : 'B')}", field.Name);
        }
        return arm.Body;
    }

    public void Switch(string subject, Arm[] arms, Action<Term> write)
    {
        if (arms.Length > FewArms)
        {
            string Label(Arm arm) => ReferenceEquals(arm, arms[^1]) ? "default:" : $"case {arm.Word >> 8}:";
            Block($"switch ({subject}.Word >> 8)", () => Array.ForEach(arms, arm => Block(Label(arm), () =>
            {
                write(Open(subject, arm));
                Line("break;");
            })));
            return;
        }
        for (var i = 0; i < arms.Length; i++)
        {
            var arm = arms[i];
            var test = i < arms.Length - 1 ? $"if ({subject}.Word == {CSharp.Word(arm.Word!.Value)})" : "";
            Block($"{(i > 0 ? "else " : "")}{test}".TrimEnd(), () => write(Open(subject, arm)));
        }
    }

    /// <summary>Starts the method again with other arguments.</summary>
    public void Loop(Operand[] parameters, string[] arguments)
    {
        var next = arguments.Select((argument, i) => argument == parameters[i].Code ? null : Declare(parameters[i].Form, argument, "next").Code).ToList();
        foreach (var (parameter, value) in parameters.Zip(next).Where(pair => pair.Second is not null))
        {
            Line($"{parameter.Code} = {value};");
        }
        Line("goto again;");
    }

    public string NewName(string hint) => $"{CSharp.Identifier(hint)}_{++names}";

    public Operand Declare(Form form, string? code, string hint = "t")
    {
        var name = NewName(hint);
        Line(code is null ? $"{CSharp.Type(form)} {name};" : $"{CSharp.Type(form)} {name} = {code};");
        return new Operand(name, form);
    }

    /// <summary>An operand that can be used twice.</summary>
    public Operand Named(Operand operand, string hint = "t")
    {
        var isName = operand.Code.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_');
        return operand.Constant is not null || isName ? operand : Declare(operand.Form, operand.Code, hint);
    }

    public string As(Form form, Operand operand) => (form, operand.Constant) switch
    {
        (Form.Integer, Literal { Value: BigInteger number }) when ConstantPool.IsSmall(number) =>
            number.GetBitLength() < 32 ? $"{number}" : $"new Integer({number}, null)",
        (Form.String, Literal { Value: string letters }) => CSharp.String(letters),
        (Form.Bool, Literal { Value: bool truth }) => truth ? "true" : "false",
        (_, { } constant) => As(form, new Operand(constants.Code(constant), Form.Value)),
        _ when form == operand.Form || (form <= Form.Value && operand.Form <= Form.Value) => operand.Code,
        (Form.Lazy or Form.Value, _) => $"Value.Of({operand.Code})",
        (Form.Integer, _) => $"{As(Form.Value, operand)}.Integer",
        (Form.String, _) => $"{As(Form.Value, operand)}.Text",
        _ => $"({As(Form.Value, operand)}.Word == Words.True)",
    };

    public override string ToString() => text.ToString();
}
