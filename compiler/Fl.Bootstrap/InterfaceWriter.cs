using System.Numerics;
using Fl.Compiler.Core;
using Fl.Compiler.Emit;
using Fl.Compiler.Libraries;
using Fl.Compiler.Types;

namespace Fl.Bootstrap;

/// <summary>Writes what <see cref="InterfaceReader"/> reads.</summary>
internal sealed class InterfaceWriter(BinaryWriter output, List<Builtin> builtins, List<TypeName> typeNames, List<Definition> definitions)
{
    private readonly Dictionary<object, int> variables = [];

    public static byte[] Write(StandardLibrary library, List<Definition> definitions, UnitPlan plan)
    {
        var scopes = library.Libraries.Values;
        var declared = scopes.SelectMany(scope => Sorted(scope.Types).Select(entry => entry.Value).OfType<TypeName>());
        var used = scopes.SelectMany(scope => Sorted(scope.Values)).SelectMany(entry => NamesIn(entry.Value.Type));
        var typeNames = TypeName.Predefined.Union(declared).Union(used);
        return Bytes(output => new InterfaceWriter(output, [.. library.Builtins.Values], [.. typeNames], definitions).WriteLibrary(library, plan));
    }

    private static IEnumerable<TypeName> NamesIn(FlType type) =>
        type.Expanded is NamedType named ? named.Arguments.SelectMany(NamesIn).Prepend(named.Name) : [];

    private static IEnumerable<KeyValuePair<string, T>> Sorted<T>(IEnumerable<KeyValuePair<string, T>> table) =>
        table.OrderBy(entry => entry.Key, StringComparer.Ordinal);

    private static byte[] Bytes(Action<BinaryWriter> write)
    {
        var stream = new MemoryStream();
        using var output = new BinaryWriter(stream);
        write(output);
        return stream.ToArray();
    }

    private void WriteLibrary(StandardLibrary library, UnitPlan plan)
    {
        Many(builtins, builtin =>
        {
            Put(builtin.Name, builtin.Method, Array.ConvertAll(builtin.Parameters, form => (byte)form), (int)builtin.Result);
            Put(builtin.TakesMachine, builtin.TakesSite, builtin.IsTotal, builtin.Simulates);
        });
        Many(typeNames.Skip(TypeName.Predefined.Count), name => Put(name.Text, name.Arity));
        Many(definitions, definition =>
        {
            var routine = plan.Of(definition);
            Put(definition.Name, definition.Arity, definition.IsRecursive, definition.Simulates, definition.Checks, routine.Method, routine.Slot,
                Array.ConvertAll(routine.Demands, index => (byte)index), routine.IsClean, routine.IsScalar, routine.IsOpen,
                Bytes(body => new InterfaceWriter(body, builtins, typeNames, definitions).Put(definition.Source)));
        });
        Many(library.Libraries, entry =>
        {
            Put(entry.Key);
            Many(Sorted(entry.Value.Values), value => Put([value.Key, value.Value.Type, .. Parts(value.Value.Meaning), value.Value.Documentation]));
            Many(Sorted(entry.Value.Types), type => Put(type.Key, type.Value is TypeName, type.Value is TypeName name ? typeNames.IndexOf(name) : type.Value));
            Many(Sorted(entry.Value.Fixities), fixity => Put(fixity.Key, fixity.Value.Keyword, fixity.Value.Level));
            Many(entry.Value.Printers, printer => Put(printer.Type, definitions.IndexOf(printer.Function)));
        });
    }

    private object[] Parts(object item) => item switch
    {
        Definition definition => [Tag.Definition, definitions.IndexOf(definition)],
        Builtin builtin => [Tag.Builtin, builtins.IndexOf(builtin)],
        Constructor constructor => [Tag.Constructor, constructor.Word, constructor.Fields, constructor.Siblings],
        BigInteger number => [Tag.Integer, number.ToByteArray()],
        string text => [Tag.String, text],
        bool truth => [Tag.Bool, truth],
        TypeVariable { Solution: { } solution } => Parts(solution),
        TypeVariable variable => [Tag.Variable, variables.TryAdd(variable, variables.Count) ? variables.Count - 1 : variables[variable]],
        NamedType named => [Tag.Named, typeNames.IndexOf(named.Name), named.Arguments],
        AbbreviatedType abbreviation => [Tag.Abbreviated, abbreviation.Name, abbreviation.Meaning],
        Var variable => variables.TryAdd(variable, variables.Count) ? [variables[variable], variable.Name] : [variables[variable]],
        Local local => [Tag.Variable, local.Var],
        Global global => Parts(global.Definition),
        Literal literal => Parts(literal.Value),
        Primitive call => [.. Parts(call.Builtin), call.Children],
        Construct construct => [Tag.Constructor, construct.Word, construct.Children],
        Lambda lambda => [Tag.Lambda, lambda.Binders, lambda.Body],
        Apply call => [Tag.Apply, call.Function, call.Arguments],
        Let let => [Tag.Let, let.Var, let.Value, let.Body, let.IsStrict],
        LetRec group => [Tag.LetRec, group.Binders, group.Values, group.Body],
        If choice => [Tag.If, .. choice.Children],
        Match match => [Tag.Match, match.Subject, match.Arms],
        Arm arm => arm.Word is { } word ? [true, word, arm.Fields, arm.Body] : [false, arm.Fields, arm.Body],
        _ => throw new ArgumentException($"An interface cannot hold {item}.", nameof(item)),
    };

    private void Put(params ReadOnlySpan<object> items)
    {
        foreach (var item in items)
        {
            Action write = item switch
            {
                Tag tag => () => output.Write((byte)tag),
                int number => () => output.Write7BitEncodedInt(number),
                long word => () => output.Write(word),
                bool flag => () => output.Write(flag),
                string text => () => output.Write(text),
                byte[] bytes => () => Many(bytes, output.Write),
                object[] many => () => Many(many, one => Put(one)),
                _ => () => Put(Parts(item).AsSpan()),
            };
            write();
        }
    }

    private void Many<T>(IEnumerable<T> items, Action<T> write)
    {
        var all = items.ToList();
        output.Write7BitEncodedInt(all.Count);
        all.ForEach(write);
    }
}
