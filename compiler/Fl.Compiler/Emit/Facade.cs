using System.Security;
using System.Text;
using Fl.Compiler.Core;
using Fl.Compiler.Syntax;
using Fl.Compiler.Types;

namespace Fl.Compiler.Emit;

/// <summary>Writes the typed class of a built assembly: a method for each FL function, and a property for each value.</summary>
internal sealed class Facade
{
    private const string Code = "global::Fl.Generated.Spec";

    private const string RunAsync = """

            /// <summary>As Run, but no thread waits.</summary>
            public global::System.Threading.Tasks.Task<global::Fl.Runtime.RunResult> RunAsync(
                global::System.Threading.CancellationToken cancellation = default) => session_.RunAsync(Spec, cancellation);

        """;

    private readonly string[] path;
    private readonly List<(Symbol Symbol, Definition Export)> members;
    private readonly HostTypes types;

    public Facade(string fullName, Scope own)
    {
        path = [.. fullName.Split('.').Select(Pascal)];

        // C# lets no member have its class's name.
        path[^1] += path[^1] is "Spec" or "Run" ? "Fl" : "";
        types = new HostTypes(string.Join('.', path));
        var exported = own.Values.Values.Where(symbol => !Lexer.IsOperator(symbol.Name) && symbol.Meaning is Definition or Constructor);
        members = [.. exported.OrderBy(symbol => symbol.Name, StringComparer.Ordinal).Select(symbol => (symbol, Export(symbol)))];
    }

    public IEnumerable<Definition> Definitions => members.Select(member => member.Export);

    public string Write(UnitWriter unit)
    {
        HashSet<string> taken = [path[^1], "Spec", "Run", "Equals", "GetHashCode", "GetType", "ToString", "Finalize", "MemberwiseClone", "ReferenceEquals"];
        var text = new StringBuilder();
        foreach (var (symbol, export) in members)
        {
            var name = Pascal(symbol.Name);
            while (!taken.Add(name))
            {
                name += "_";
            }
            text.Append('\n').Append(Member(name, symbol, $"&{Code}.{unit.Plan.Of(export).Method}, \"{RunWriter.Simulating(export, unit)}\""));
        }

        // A definition that has this name keeps it, and the session's own method serves instead.
        if (!taken.Contains("RunAsync"))
        {
            text.Insert(0, RunAsync);
        }
        var body = $$"""
            /// <summary>The definitions and the checks of an FL spec, in one session.</summary>
            public sealed class {{path[^1]}}
            {
                private readonly global::Fl.Runtime.Session session_;

                /// <summary>Uses a session, which keeps the spec's values once they have been computed.</summary>
                public {{path[^1]}}(global::Fl.Runtime.Session session) => session_ = session ?? throw new global::System.ArgumentNullException("session");

                /// <summary>The spec's statements, for any session to run.</summary>
                public static global::Fl.Runtime.CompiledSpec Spec { get; } = global::Fl.Runtime.CompiledSpec.From(typeof({{Code}}).Assembly);

                /// <summary>Runs the spec's statements in order, and gives the results of its checks.</summary>
                public global::Fl.Runtime.RunResult Run(global::System.Threading.CancellationToken cancellation = default) => session_.Run(Spec, cancellation);
            {{text}}}

            """;
        return "\n#line hidden\n" + (path.Length == 1 ? body : $"namespace {string.Join('.', path[..^1])}\n{{\n{body}}}\n");
    }

    /// <summary>add_carry' is AddCarryPrime. No C# keyword starts with a capital.</summary>
    private static string Pascal(string name)
    {
        var plain = string.Concat(name.Replace("'", "_prime").Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
        var words = plain.Split('_', StringSplitOptions.RemoveEmptyEntries);
        var pascal = string.Concat(words.Select(word => char.ToUpperInvariant(word[0]) + word[1..]));
        return pascal is [>= 'A' and <= 'Z', ..] ? pascal : "Fl" + CSharp.Identifier(name);
    }

    private static Definition Export(Symbol symbol)
    {
        if (symbol.Meaning is Definition definition)
        {
            return new Definition(symbol.Name, null) { Source = new Global(definition), Simulates = definition.Simulates };
        }
        var (word, count, _) = (Constructor)symbol.Meaning;
        Var[] fields = [.. Enumerable.Range(0, count).Select(_ => new Var("field"))];
        var value = Construct.Of(word, Array.ConvertAll(fields, Term (field) => new Local(field)));
        Term source = count == 0 ? value : new Global(new Definition(symbol.Name, null) { Source = new Lambda(fields, value, null) });
        return new Definition(symbol.Name, null) { Source = source };
    }

    private static string Comment(string text) => SecurityElement.Escape(string.Concat(text.Select(letter => BreaksComment(letter) ? ' ' : letter)));

    private static bool BreaksComment(char letter) => char.IsControl(letter) || letter is '\u2028' or '\u2029' or >= '\uFFFE';

    private string Member(string name, Symbol symbol, string target)
    {
        var (parameters, result) = HostTypes.Uncurry(symbol.Type, int.MaxValue);
        var given = (symbol.Meaning as Definition)?.Source is Lambda function ? function.Binders : [];
        var written = parameters.Select((_, i) => CSharp.Identifier(i < given.Length ? given[i].Name : "arg")).ToList();
        bool MayClash(string word) =>
            written.Count(other => other == word) > 1 || word.EndsWith('_') || word is "Spec" or "Conversions" || char.IsAsciiDigit(word[^1]);
        var names = written.Select((word, i) => MayClash(word) ? $"@{word}_{i + 1}" : $"@{word}").ToList();
        var variables = types.Begin(symbol.Type);
        var conversions = parameters.Select((type, i) => $"{types.Conversion(type)}.Of({names[i]})").Prepend(types.Conversion(result));
        var call = $"Conversions.Call(session_, Spec, {target}, {string.Join(", ", conversions)})";
        var isVoid = result.As(TypeName.Void) is not null;
        var generics = variables.Count == 0 ? "" : $"<{string.Join(", ", variables)}>";
        var declared = parameters.Select((type, i) => $"{types.Name(type)} {names[i]}");
        var signature = parameters.Count == 0 && variables.Count == 0 && !isVoid ? "" : $"{generics}({string.Join(", ", declared)})";
        return $"""
                /// <summary>{Comment(symbol.Documentation)}</summary>
                /// <remarks>In FL: <c>{Comment($"{symbol.Name} :: {new TypePrinter().Plain(symbol.Type)}")}</c></remarks>
                public unsafe {(isVoid ? "void" : types.Name(result))} {name}{signature} =>
                    {call.Replace("Conversions.", "global::Fl.Runtime.Embedding.Conversions.")};

            """;
    }
}
