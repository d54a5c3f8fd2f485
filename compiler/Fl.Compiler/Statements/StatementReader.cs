using Fl.Compiler.Libraries;
using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using Fl.Diagnostics;

namespace Fl.Compiler.Statements;

/// <summary>Reads statements in order, follows their loads, and keeps the scope that they build.</summary>
internal sealed class StatementReader(StandardLibrary library, Scope start, LoadPath loads)
{
    private readonly Stack<(Scope Scope, Scope Own, Location Place)> abstractTypes = [];
    private readonly HashSet<string> hiddenNames = [];

    public Scope Scope { get; private set; } = start;

    /// <summary>What the text itself has declared, without the libraries that it loaded.</summary>
    public Scope Own { get; private set; } = Scope.Empty;

    public List<SourceText> Sources { get; } = [];

    /// <summary>Whether a declaration with an error still binds its names, so that one run can report every independent error.</summary>
    public bool Recovers { get; init; } = true;

    /// <summary>Whether the text is one of the product's libraries, whose places mean nothing to a user.</summary>
    public bool IsLibrary { get; init; }

    /// <summary>If it is set, it is given a transcript of each statement.</summary>
    public List<Transcript>? Transcripts { get; init; }

    /// <summary>Whether a load has failed.</summary>
    public bool LostLoad { get; private set; }

    /// <summary>The error of an abstract type that is still open, if there is one.</summary>
    public Diagnostic? Unfinished => abstractTypes.TryPeek(out var open) ? Messages.OpenAbstractType(open.Place).Diagnostic : null;

    /// <summary>Reads a statement only when the outcomes of the one before have been taken.</summary>
    public IEnumerable<Outcome> Read(SourceText source)
    {
        Sources.Add(source);
        using var reading = loads.Enter(source.Path);
        var statements = StatementText.Split(source).ToList();
        foreach (var text in statements)
        {
            foreach (var outcome in Attempt(text))
            {
                yield return outcome is Quitted quit && text != statements[^1] ? quit with { SkipsStatements = true } : outcome;
            }
        }
    }

    private IEnumerable<Outcome> Attempt(StatementText text)
    {
        var (first, second) = (Try(text), (Reading?)null);
        if (first.Error is not null && text.WithValKeywords() is { } other)
        {
            second = Try(other);
        }
        var (statement, outcomes, error, transcript) = second is { Statement: not null } || first.Statement is null ? second ?? first : first;
        error = error is null ? null : text.ForeignToken(Scope.Values.ContainsKey) ?? error;
        if (error is not null && Recovers)
        {
            DeclareBroken(statement, text);
        }
        if (transcript is not null)
        {
            (transcript.Parsed, transcript.HasError, transcript.After) = (statement, error is not null, Scope);
            Transcripts!.Add(transcript);
        }
        if (error is null)
        {
            return outcomes;
        }
        return [new Reported(text.UnendedLine is { } line && error.Location?.Line > line ? error with { Hint = Messages.MissingSemicolon(line) } : error)];
    }

    private Reading Try(StatementText text)
    {
        var warnings = new List<Outcome>();
        var transcript = Transcripts is null ? null : new Transcript(text, Scope);
        Statement? statement = null;
        try
        {
            statement = text.Parse();
            var context = new TypeContext(Scope, IsLibrary ? Scope.Empty : library.Fallback, text, hasSites: !IsLibrary, transcript);
            var elaborator = new Elaborator(context, library, hiddenNames, warning => warnings.Add(new Reported(warning)));
            return new Reading(statement, warnings.Concat(Perform(statement, text, elaborator, transcript)), null, transcript);
        }
        catch (DiagnosticException refusal)
        {
            return new Reading(statement, [], refusal.Diagnostic, transcript);
        }
    }

    private void DeclareBroken(Statement? statement, StatementText text)
    {
        Scope = Scope.With(((statement as Declaration)?.Clauses.Select(clause => clause.Name.Text) ?? text.LikelyNames).Select(Symbol.Broken));
        var types = statement switch
        {
            TypeDeclaration declared => declared.Heads.Select(head => new TypeName(head.Name.Text, head.Parameters.Length)),
            Abbreviation named => [new TypeName(named.Name.Text, 0)],
            _ => [],
        };
        Scope = Scope with { Types = Scope.Types.SetItems(types.Select(type => KeyValuePair.Create(type.Text, (object)type))) };
    }

    private IEnumerable<Outcome> Perform(Statement statement, StatementText text, Elaborator elaborator, Transcript? transcript)
    {
        switch (statement)
        {
            case Evaluation { Expr: SequenceExpr { Items: [NameExpr word, var argument] } }
                when IsCommand(word, "load") && Unbracketed(argument) is StringExpr file:
                return Load(file.Value, text.Locate(file.Span), transcript);
            case Evaluation { Expr: SequenceExpr { Items: [NameExpr word, var argument] } } when IsCommand(word, "install_print_function"):
                Bind(Scope.Empty with { Printers = [elaborator.InstallPrinter(argument)] });
                return [];
            case Evaluation { Expr: SequenceExpr { Items: [NameExpr word, var argument] } }
                when IsCommand(word, "help") && TopicOf(Unbracketed(argument)) is { } topic:
                return [new Answer(Help.About(topic, Scope, library, text.Locate(argument.Span)))];
            case Evaluation { Expr: NameExpr word } when IsCommand(word, "help"):
                return [new Answer(Help.Overview(library))];
            case Evaluation evaluation:
                return [new Runnable(elaborator.Evaluate(evaluation.Expr))];
            case Declaration declaration:
                var symbols = elaborator.Declare(declaration);
                Bind(Scope.Empty.With(symbols));
                return [new Declared(symbols)];
            case TypeDeclaration types:
                var (declared, constructors) = TypeReader.Declare(types, Scope, text, transcript);
                Bind(declared);
                return [new Declared([.. Enumerable.Reverse(constructors)])];
            case Abbreviation abbreviation:
                var reader = new TypeReader(Scope.Types, text, makesVariables: false, transcript);
                var meaning = new AbbreviatedType(abbreviation.Name.Text, reader.Read(abbreviation.Type));
                transcript?.Mentions.Add(new Mention(abbreviation.Name, meaning, meaning.Meaning, Declares: true));
                Bind(Scope.Empty with { Types = Scope.Empty.Types.Add(meaning.Name, meaning) });
                return [];
            case FixityDeclaration { Level: { } level } when level.Value < 1 || level.Value > 9:
                throw Messages.BadLevel(text.Locate(level.Span));
            case FixityDeclaration declaration:
                var fixity = new Fixity(declaration.Keyword, (int)(declaration.Level?.Value ?? 0));
                Bind(Scope.Empty with { Fixities = Scope.Empty.Fixities.SetItems(declaration.Names.Select(name => KeyValuePair.Create(name.Text, fixity))) });
                return [];
            case BeginAbstract:
                abstractTypes.Push((Scope, Own, text.Locate(text.Span)));
                return [];
            case EndAbstract end:
                EndAbstractType(end, text);
                return [];
            case PrintAll:
                return [new Answer(Help.Listing(Scope.Values.Values.OrderBy(symbol => symbol.Name, StringComparer.Ordinal)))];
            default:
                return [new Quitted(text.Locate(text.Span), SkipsStatements: false)];
        }
    }

    private static Expr Unbracketed(Expr expr) => expr is GroupExpr group ? Unbracketed(group.Inner) : expr;

    private static string? TopicOf(Expr expr) => (expr as NameExpr)?.Text ?? (expr as StringExpr)?.Value;

    private bool IsCommand(NameExpr word, string command) => word.Text == command && !Scope.Values.ContainsKey(command);

    private void Bind(Scope declared) => (Scope, Own) = (Scope.With(declared), Own.With(declared));

    private IEnumerable<Outcome> Load(string file, Location place, Transcript? transcript)
    {
        LostLoad = true;
        var source = loads.Find(file, place, library.Find(file) is not null);
        Scope = source is not null ? Scope : StandardLibrary.Loaded(Scope, library.Find(file) ?? throw loads.Missing(file, place, library.Loadable));
        LostLoad = false;
        transcript?.Loaded = source is null ? file : Path.GetFullPath(source.Path);
        return source is null ? [] : Read(source);
    }

    private void EndAbstractType(EndAbstract end, StatementText text)
    {
        var outer = abstractTypes.TryPeek(out var open) ? open : throw Messages.NoAbstractType(text.Locate(text.Span));

        // Types stay visible anyway, so listing one is harmless.
        var listed = Array.FindAll(end.Exports, name => Scope.Values.ContainsKey(name.Text) || !Scope.Types.ContainsKey(name.Text));
        var unknown = Array.Find(listed, name => !Scope.Values.ContainsKey(name.Text));
        var error = unknown is null ? null : Messages.Undefined(text.Locate(unknown.Span), unknown.Text, false, false, null, Scope.Values.Keys);
        if (error is null || Recovers)
        {
            abstractTypes.Pop();
            var exports = Array.ConvertAll(listed, name => Scope.Values.GetValueOrDefault(name.Text) ?? Symbol.Broken(name.Text));
            hiddenNames.UnionWith(Own.Values.Keys.Where(name => !outer.Scope.Values.ContainsKey(name)));
            (Scope, Own) = ((Scope with { Values = outer.Scope.Values }).With(exports), (Own with { Values = outer.Own.Values }).With(exports));
        }
        if (error is not null)
        {
            throw error;
        }
    }

    /// <param name="Statement">Null if it does not parse.</param>
    private sealed record Reading(Statement? Statement, IEnumerable<Outcome> Outcomes, Diagnostic? Error, Transcript? Transcript);
}
