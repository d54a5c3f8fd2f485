using System.Collections.Immutable;
using System.Numerics;
using Fl.Compiler.Core;
using Fl.Compiler.Syntax;
using Fl.Compiler.Types;

namespace Fl.Compiler.Libraries;

/// <summary>What comes next in a library's interface.</summary>
internal enum Tag : byte
{
    Variable,
    Named,
    Abbreviated,
    Definition,
    Builtin,
    Constructor,
    Integer,
    String,
    Bool,
    Lambda,
    Apply,
    Let,
    LetRec,
    If,
    Match,
}

/// <summary>Reads the interface that the library's assembly carries: types, fixities, documentation, and bodies to inline or link.</summary>
internal sealed class InterfaceReader(BinaryReader input, List<Builtin> builtins, List<TypeName> typeNames, List<Definition> definitions)
{
    private readonly Dictionary<int, Var> variables = [];
    private readonly Dictionary<int, TypeVariable> typeVariables = [];

    public static StandardLibrary Read(Stream stream)
    {
        using var input = new BinaryReader(stream);
        return new InterfaceReader(input, [], [.. TypeName.Predefined], []).ReadLibrary();
    }

    private StandardLibrary ReadLibrary()
    {
        Form[] Forms() => Array.ConvertAll(input.ReadBytes(Number()), form => (Form)form);
        builtins.AddRange(Many(() => new Builtin(input.ReadString(), input.ReadString(), Forms(), (Form)Number(), Flag(), Flag(), Flag(), Flag())));
        typeNames.AddRange(Many(() => new TypeName(input.ReadString(), Number())));
        definitions.AddRange(Many(ReadDefinition));
        var libraries = new Dictionary<string, Scope>();
        for (var count = Number(); count > 0; count--)
        {
            libraries[input.ReadString()] = new Scope(Table(ReadSymbol), Table(_ => Flag() ? typeNames[Number()] : (object)ReadType()),
                Table(_ => new Fixity(input.ReadString(), Number())), [.. Many(() => new Printer(ReadType(), definitions[Number()]))]);
        }
        return new StandardLibrary(builtins.ToDictionary(builtin => builtin.Name), libraries);
    }

    private Definition ReadDefinition()
    {
        var definition = new Definition(input.ReadString(), null) { Arity = Number(), IsRecursive = Flag(), Simulates = Flag(), Checks = Flag() };
        definition.Precompiled = new Routine(StandardLibrary.UnitName, input.ReadString())
        {
            Slot = Number(),
            Demands = Array.ConvertAll(input.ReadBytes(Number()), index => (int)index),
            IsClean = Flag(),
            IsScalar = Flag(),
            IsOpen = Flag(),
        };
        var body = input.ReadBytes(Number());
        definition.ReadSource = () => new InterfaceReader(new BinaryReader(new MemoryStream(body)), builtins, typeNames, definitions).ReadTerm();
        return definition;
    }

    private Symbol ReadSymbol(string name) => new(name, ReadType(), (Tag)input.ReadByte() switch
    {
        Tag.Definition => definitions[Number()],
        Tag.Builtin => builtins[Number()],
        Tag.Constructor => new Constructor(input.ReadInt64(), Number(), Number()),
        _ => Flag(),
    }, input.ReadString());

    private FlType ReadType() => (Tag)input.ReadByte() switch
    {
        Tag.Variable => Numbered(typeVariables, () => new TypeVariable()),
        Tag.Named => new NamedType(typeNames[Number()], Many(ReadType)),
        _ => new AbbreviatedType(input.ReadString(), ReadType()),
    };

    private Term ReadTerm() => (Tag)input.ReadByte() switch
    {
        Tag.Variable => new Local(ReadVariable()),
        Tag.Definition => new Global(definitions[Number()]),
        Tag.Builtin => new Primitive(builtins[Number()], Many(ReadTerm), null),
        Tag.Constructor => new Construct(input.ReadInt64(), Many(ReadTerm)),
        Tag.Integer => new Literal(new BigInteger(input.ReadBytes(Number()))),
        Tag.String => new Literal(input.ReadString()),
        Tag.Bool => new Literal(Flag()),
        Tag.Lambda => new Lambda(Many(ReadVariable), ReadTerm(), null),
        Tag.Apply => new Apply(ReadTerm(), Many(ReadTerm), null),
        Tag.Let => new Let(ReadVariable(), ReadTerm(), ReadTerm(), Flag()),
        Tag.LetRec => new LetRec(Many(ReadVariable), Many(ReadTerm), ReadTerm()),
        Tag.If => new If(ReadTerm(), ReadTerm(), ReadTerm(), null),
        _ => new Match(ReadTerm(), Many(() => new Arm(Flag() ? input.ReadInt64() : null, Many(ReadVariable), ReadTerm()))),
    };

    private Var ReadVariable() => Numbered(variables, () => new Var(input.ReadString()));

    private T Numbered<T>(Dictionary<int, T> known, Func<T> first)
    {
        var number = Number();
        return known.TryGetValue(number, out var item) ? item : known[number] = first();
    }

    private ImmutableDictionary<string, T> Table<T>(Func<string, T> read)
    {
        var table = ImmutableDictionary.CreateBuilder<string, T>();
        for (var count = Number(); count > 0; count--)
        {
            var name = input.ReadString();
            table[name] = read(name);
        }
        return table.ToImmutable();
    }

    private T[] Many<T>(Func<T> read)
    {
        var items = new T[Number()];
        for (var i = 0; i < items.Length; i++)
        {
            items[i] = read();
        }
        return items;
    }

    private int Number() => input.Read7BitEncodedInt();

    private bool Flag() => input.ReadBoolean();
}
