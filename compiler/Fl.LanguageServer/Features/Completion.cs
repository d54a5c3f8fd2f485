using Fl.Compiler.Libraries;
using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using Fl.LanguageServer.Analysis;
using Fl.LanguageServer.Protocol;

namespace Fl.LanguageServer.Features;

/// <summary>Completes names, and in a string nodes or files. It works from tokens, since a statement that is being typed seldom parses.</summary>
internal sealed class Completion(CircuitStore circuits)
{
    private const int MostNodes = 300;

    private static readonly string[] Keywords =
        ["let", "letrec", "in", "val", "load", "lettype", "new_type_abbrev", "begin_abstype", "end_abstype", "infix", "infixr", "nonfix", "postfix"];

    public CompletionList At(SpecAnalysis spec, int offset)
    {
        var text = spec.Source.Text;
        var lineStart = text.AsSpan(0, offset).LastIndexOf('\n') + 1;

        // No token spans lines. A letter is added so that the last token is whatever the next key would go on with.
        var tokens = Lexer.Tokenize(text[lineStart..offset] + "a").ToList();
        var start = lineStart + tokens[^1].Position.Absolute;
        if (tokens[^1].Kind == TokenKind.Bad && start < offset && text[start] is '"' or '\'')
        {
            var (typed, range) = (Lexer.Unquote(text[start..offset] + '"'), spec.Source.ExtentOf(new Span(start + 1, offset)));
            var list = (tokens is [.., var before, _] ? before.ToStringValue() : "") switch
            {
                "load" => Files(spec, typed, ".fl", StandardLibrary.Shared.Loadable),
                "load_exe" => Files(spec, typed, "", []),
                _ => Nodes(spec, typed),
            };
            string Quoted(string label) => label.Replace("\\", "\\\\").Replace($"{text[start]}", $"\\{text[start]}");
            return list with { Items = list.Items.ConvertAll(item => item with { TextEdit = new TextEdit(range, Quoted(item.Label)) }) };
        }
        return new CompletionList(false, tokens[^1].Kind == TokenKind.Comment ? [] : [.. Names(spec, offset).DistinctBy(item => item.Label)]);
    }

    private static CompletionList Files(SpecAnalysis spec, string typed, string ending, IEnumerable<string> libraries)
    {
        var prefix = typed[..(typed.LastIndexOf('/') + 1)];
        var folder = new DirectoryInfo(Path.Combine(Path.GetDirectoryName(spec.Source.Path)!, prefix.Replace("\0", "")));
        var entries = folder.Exists ? folder.EnumerateFileSystemInfos("*", new EnumerationOptions()) : [];
        var fitting = entries.Where(entry => entry is DirectoryInfo || entry.Name.EndsWith(ending, StringComparison.Ordinal));
        var names = libraries.Union(fitting.Select(entry => prefix + entry.Name + (entry is DirectoryInfo ? "/" : "")));
        var offered = names.Where(name => name.StartsWith(typed, StringComparison.Ordinal));
        return new CompletionList(true, [.. offered.Select(name => new CompletionItem(name, CompletionKind.File))]);
    }

    private static IEnumerable<CompletionItem> Names(SpecAnalysis spec, int offset)
    {
        var (scope, statement) = (spec.ScopeAt(offset), spec.StatementAt(offset));
        var locals = spec.Occurrences.Where(found => found.Entity.Home == statement && found.Declares && found.Span.End < offset).Reverse();
        var unread = statement is { Parsed: null } ? statement.Text.Names.Where(name => name.Span.End < offset).Select(name => name.Text) : [];
        return
        [
            .. locals.Select(local => new CompletionItem(local.Entity.Name, CompletionKind.Variable, Shown(local.Entity.Type))),
            .. scope.Values.Values.Where(symbol => !Lexer.IsOperator(symbol.Name)).Select(Item),
            .. Keywords.Select(keyword => new CompletionItem(keyword, CompletionKind.Keyword)),
            .. unread.Where(name => !Lexer.IsOperator(name)).Select(name => new CompletionItem(name, CompletionKind.Variable)),
            .. scope.Types.Keys.Where(name => !Lexer.IsOperator(name)).Select(name => new CompletionItem(name, CompletionKind.Struct, "type")),
        ];
    }

    private static string? Shown(FlType? type) => type is null ? null : new TypePrinter().Plain(type);

    private static CompletionItem Item(Symbol symbol)
    {
        var kind = symbol.Meaning is Constructor ? CompletionKind.EnumMember
            : symbol.Type.As(TypeName.Function) is null ? CompletionKind.Constant : CompletionKind.Function;
        return new CompletionItem(symbol.Name, kind, symbol.IsBroken ? null : Shown(symbol.Type), symbol.Documentation);
    }

    /// <summary>The ports come first, and each bus is offered by its name too. There may be millions, so the editor asks again at each key.</summary>
    private CompletionList Nodes(SpecAnalysis spec, string typed)
    {
        var loaded = new CircuitUses(spec).Loads.Select(load => circuits.Get(spec, load)?.Circuit).OfType<Circuits.Circuit>();
        var names = loaded.SelectMany(circuit => circuit.Inputs.Concat(circuit.Outputs).Concat(circuit.AllNames));
        var fitting = names.Where(name => name.StartsWith(typed, StringComparison.Ordinal) && (!name.Contains('$') || typed.Contains('$')));
        IEnumerable<CompletionItem> Offers(string name) => name.EndsWith(']') && name.LastIndexOf('[') is > 0 and var open && open >= typed.Length
            ? [new(name[..open], CompletionKind.Field, "bus"), new(name, CompletionKind.Field, "node")]
            : [new(name, CompletionKind.Field, "node")];
        return new CompletionList(true, [.. fitting.SelectMany(Offers).DistinctBy(item => item.Label).Take(MostNodes)]);
    }
}
