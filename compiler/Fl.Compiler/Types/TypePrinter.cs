namespace Fl.Compiler.Types;

/// <summary>Writes types. Those that one printer writes share their variables' names.</summary>
internal sealed class TypePrinter
{
    private const int MostParts = 2000;

    private readonly List<TypeVariable> variables = [];
    private int parts;

    /// <summary>As diagnostics write it, with few brackets and abbreviations kept.</summary>
    public string Plain(FlType type) => Plain(type, 0);

    /// <summary>As the top level writes it.</summary>
    public string Bracketed(FlType type) => ++parts > MostParts ? "..." : type.Expanded switch
    {
        NamedType { Name.Text: "->", Arguments: [var from, var to] } => $"({Bracketed(from)}) -> ({Bracketed(to)})",
        NamedType { Name.Text: "#", Arguments: [var first, var second] } => $"({Bracketed(first)} # {Bracketed(second)})",
        NamedType { Arguments: [] } named => named.Name.Text,
        NamedType { Arguments: [var only] } named => $"({Bracketed(only)} {named.Name.Text})",
        NamedType named => $"(({string.Join(", ", named.Arguments.Select(Bracketed))}) {named.Name.Text})",
        var variable => Name((TypeVariable)variable),
    };

    private string Plain(FlType type, int context) => ++parts > MostParts ? "..." : type.Solved switch
    {
        AbbreviatedType abbreviation => abbreviation.Name,
        NamedType { Name.Text: "->", Arguments: [var from, var to] } => Enclosed(context > 0, $"{Plain(from, 1)} -> {Plain(to, 0)}"),
        NamedType { Name.Text: "#", Arguments: [var first, var second] } => Enclosed(context > 1, $"{Plain(first, 2)} # {Plain(second, 1)}"),
        NamedType { Arguments: [] } named => named.Name.Text,
        NamedType { Arguments: [var only] } named => $"{Plain(only, 2)} {named.Name.Text}",
        NamedType named => $"({string.Join(", ", named.Arguments.Select(argument => Plain(argument, 0)))}) {named.Name.Text}",
        var variable => Name((TypeVariable)variable),
    };

    private static string Enclosed(bool needed, string text) => needed ? $"({text})" : text;

    private string Name(TypeVariable variable)
    {
        if (!variables.Contains(variable))
        {
            variables.Add(variable);
        }
        return new string('*', variables.IndexOf(variable) + 1);
    }
}
