using Fl.Compiler.Types;

namespace Fl.Compiler.Emit;

/// <summary>The .NET type that stands for an FL type in a built class, and the code of the conversion between them.</summary>
internal sealed class HostTypes(string className)
{
    // Longer ones nest, as FL's own do.
    private const int MostParts = 7;

    private readonly List<TypeVariable> variables = [];
    private readonly List<TypeName> declared = [];
    private int lambdas;

    public static (List<FlType> Parts, FlType Last) Uncurry(FlType type, int most) => Unfold(type, TypeName.Function, most);

    /// <summary>Starts a member, and gives its type parameters.</summary>
    public List<string> Begin(FlType type)
    {
        variables.Clear();
        Name(type, findsHidden: true);
        return variables.ConvertAll(Name);
    }

    public string Name(FlType type) => Name(type, findsHidden: false);

    public string Conversion(FlType type)
    {
        if (type.Expanded is not NamedType named)
        {
            return $"Conversions.Any<{Name(type)}>()";
        }
        if (!TypeName.Predefined.Contains(named.Name))
        {
            declared.AddRange(declared.Contains(named.Name) ? [] : [named.Name]);
            var version = declared.Where(name => name.Text == named.Name.Text).TakeWhile(name => name != named.Name).Count();
            var title = CSharp.String($"{named.Name.Text}{new string('\'', version)} of {className} ");
            var identity = $"{title} + typeof(global::Fl.Generated.Spec).TypeHandle.Value";
            var arguments = named.Arguments.Select(argument => $"Conversions.TypeOf({Conversion(argument)})");
            return $"Conversions.Declared({string.Join(", ", arguments.Prepend(identity))})";
        }
        if (named.Arguments.Length < 2)
        {
            var member = $"Conversions.{char.ToUpperInvariant(named.Name.Text[0])}{named.Name.Text[1..]}";
            return named.Arguments is [var element] ? $"{member}({Conversion(element)})" : member;
        }
        var (parts, last) = Unfold(type, named.Name, MostParts - 1);
        var isPair = named.Name == TypeName.Pair;
        var joiner = isPair ? "Conversions.Pair" : "Conversions.Function";
        var nested = Enumerable.Reverse(parts).Aggregate(Conversion(last), (rest, part) => $"{joiner}({Conversion(part)}, {rest})");
        var x = $"x{++lambdas}_";
        var each = parts.Select((_, i) => $"{x}{i}_").ToList();
        return parts.Count == 1 ? nested : $"{nested}.As<{Name(type)}>(" + (isPair
            ? $"{x} => ({string.Concat(parts.Select((_, i) => $"{x}{Seconds(i)}.Item1, "))}{x}{Seconds(parts.Count)}), "
                + $"{x} => {string.Concat(parts.Select((_, i) => $"({x}.Item{i + 1}, "))}{x}.Item{parts.Count + 1}{new string(')', parts.Count)})"
            : $"{x} => ({string.Join(", ", each)}) => {x}({string.Join(")(", each)}), {x} => {string.Join(" => ", each)} => {x}({string.Join(", ", each)}))");

        static string Seconds(int count) => string.Concat(Enumerable.Repeat(".Item2", count));
    }

    private static (List<FlType> Parts, FlType Last) Unfold(FlType type, TypeName joiner, int most)
    {
        var parts = new List<FlType>();
        while (parts.Count < most && type.As(joiner) is [var first, var rest])
        {
            parts.Add(first);
            type = rest;
        }
        return (parts, type);
    }

    private string Name(FlType type, bool findsHidden)
    {
        if (type.Expanded is TypeVariable variable)
        {
            variables.AddRange(variables.Contains(variable) ? [] : [variable]);
            return $"T{variables.IndexOf(variable) + 1}_";
        }
        var named = (NamedType)type.Expanded;
        var (parts, last) = Unfold(type, named.Name, named.Name == TypeName.Pair || named.Name == TypeName.Function ? MostParts - 1 : 0);
        var isDeclared = !TypeName.Predefined.Contains(named.Name);
        var shown = parts.Count > 0 ? [.. parts, last] : isDeclared && !findsHidden ? [] : named.Arguments;
        var arguments = string.Join(", ", shown.Select(part => Name(part, findsHidden)));
        return isDeclared ? "global::Fl.Runtime.FlValue" : named.Name.Text switch
        {
            "int" => "global::System.Numerics.BigInteger",
            "bool" => "global::Fl.Runtime.SymbolicBool",
            "string" => "string",
            "void" => "global::System.ValueTuple",
            "fsm" => "global::Fl.Circuits.Circuit",
            "list" => $"global::System.Collections.Generic.IReadOnlyList<{arguments}>",
            "#" => $"({arguments})",
            _ => $"global::System.Func<{arguments}>",
        };
    }
}
