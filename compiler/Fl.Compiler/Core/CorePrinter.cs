using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Core;

/// <summary>Writes a core term on one line, for tests and for whoever works on the optimiser.</summary>
internal sealed class CorePrinter
{
    private readonly Dictionary<Var, string> names = [];
    private readonly Dictionary<string, int> uses = [];

    public static string Print(Term term) => new CorePrinter().Write(term);

    private static string WordName(long word) => word switch
    {
        Words.Unit => "()",
        Words.Pair => "Pair",
        Words.Nil => "[]",
        Words.Cons => "Cons",
        _ => $"C{(word - Words.Constructor(0)) >> 8}",
    };

    private string Write(Term term) => term switch
    {
        Local local => Name(local.Var),
        Global global => global.Definition.Name,
        Literal { Value: string text } => $"\"{text}\"",
        Literal { Value: bool truth } => truth ? "T" : "F",
        Literal literal => $"{literal.Value}",
        Construct construct => Call(WordName(construct.Word), construct.Children),
        Lambda lambda => $"(\\{string.Join(' ', lambda.Binders.Select(Name))}. {Write(lambda.Body)})",
        Apply apply => Call(Write(apply.Function), apply.Arguments),
        Primitive primitive => Call(primitive.Builtin.Name, primitive.Children),
        Let let => $"({(let.IsStrict ? "eval" : "let")} {Name(let.Var)} = {Write(let.Value)} in {Write(let.Body)})",
        LetRec group => $"(letrec {string.Join(" and ", group.Binders.Zip(group.Values, Equation))} in {Write(group.Body)})",
        If choice => $"({Write(choice.Condition)} => {Write(choice.Then)} | {Write(choice.Else)})",
        Match match => $"(match {Write(match.Subject)}{string.Concat(match.Arms.Select(Write))})",
        _ => throw new ArgumentException("The term has not been lowered.", nameof(term)),
    };

    private string Equation(Var variable, Term value) => $"{Name(variable)} = {Write(value)}";

    private string Write(Arm arm) => $" | {string.Join(' ', [arm.Word is { } word ? WordName(word) : "_", .. arm.Fields.Select(Name)])} -> {Write(arm.Body)}";

    private string Call(string function, Term[] arguments) => arguments.Length == 0 ? function : $"({function} {string.Join(' ', arguments.Select(Write))})";

    private string Name(Var variable)
    {
        if (!names.TryGetValue(variable, out var name))
        {
            var count = uses[variable.Name] = uses.GetValueOrDefault(variable.Name) + 1;
            names[variable] = name = count == 1 ? variable.Name : $"{variable.Name}_{count}";
        }
        return name;
    }
}
