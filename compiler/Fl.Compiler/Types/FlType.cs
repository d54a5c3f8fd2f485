namespace Fl.Compiler.Types;

internal abstract class FlType
{
    public static FlType Int { get; } = new NamedType(TypeName.Int, []);

    public static FlType Bool { get; } = new NamedType(TypeName.Bool, []);

    public static FlType String { get; } = new NamedType(TypeName.String, []);

    public static FlType Void { get; } = new NamedType(TypeName.Void, []);

    /// <summary>The type with solved variables followed, but abbreviations kept.</summary>
    public FlType Solved
    {
        get
        {
            var type = this;
            while (type is TypeVariable { Solution: { } solution })
            {
                type = solution;
            }
            return type;
        }
    }

    /// <summary>The type with solved variables and abbreviations followed.</summary>
    public FlType Expanded => Solved is AbbreviatedType abbreviation ? abbreviation.Meaning.Expanded : Solved;

    /// <summary>Its unsolved variables, as often as they occur.</summary>
    public IEnumerable<TypeVariable> Variables =>
        Expanded is NamedType named ? named.Arguments.SelectMany(argument => argument.Variables) : [(TypeVariable)Expanded];

    public static FlType Function(FlType from, FlType to) => new NamedType(TypeName.Function, [from, to]);

    public static FlType Pair(FlType first, FlType second) => new NamedType(TypeName.Pair, [first, second]);

    public static FlType List(FlType element) => new NamedType(TypeName.List, [element]);

    /// <summary>Its arguments, if it is the named type.</summary>
    public FlType[]? As(TypeName name) => Expanded is NamedType named && named.Name == name ? named.Arguments : null;

    /// <summary>As <see cref="As"/>, but an unknown type becomes the named one.</summary>
    public FlType[]? Become(TypeName name)
    {
        if (Expanded is TypeVariable unknown)
        {
            unknown.Solution = new NamedType(name, [.. Enumerable.Range(0, name.Arity).Select(_ => new TypeVariable())]);
        }
        return As(name);
    }
}

/// <summary>An unknown during inference. In the type of a top-level name, any unsolved variable stands for every type.</summary>
internal sealed class TypeVariable : FlType
{
    public FlType? Solution { get; set; }

    /// <summary>Whether it is part of the type of a cell that outlives its statement, and so stands for one type in all later ones.</summary>
    public bool IsWeak { get; set; }
}

internal sealed class NamedType(TypeName name, FlType[] arguments) : FlType
{
    public TypeName Name { get; } = name;

    public FlType[] Arguments { get; } = arguments;
}

/// <summary>A type under the name that the user gave it, which messages keep. It has no variables.</summary>
internal sealed class AbbreviatedType(string name, FlType meaning) : FlType
{
    public string Name { get; } = name;

    public FlType Meaning { get; } = meaning;
}

/// <summary>A type constructor. Two that are declared with one name are still different.</summary>
internal sealed class TypeName(string text, int arity)
{
    public static readonly TypeName Int = new("int", 0);
    public static readonly TypeName Bool = new("bool", 0);
    public static readonly TypeName String = new("string", 0);
    public static readonly TypeName Void = new("void", 0);
    public static readonly TypeName Fsm = new("fsm", 0);
    public static readonly TypeName List = new("list", 1);
    public static readonly TypeName Pair = new("#", 2);
    public static readonly TypeName Function = new("->", 2);

    /// <summary>A literal format of sprintf. Its argument is the type of the values that it takes.</summary>
    public static readonly TypeName Format = new("format", 1);

    public static IReadOnlyList<TypeName> Predefined { get; } = [Int, Bool, String, Void, Fsm, List, Pair, Function, Format];

    public string Text { get; } = text;

    public int Arity { get; } = arity;
}
