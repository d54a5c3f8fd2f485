using Fl.Cli.Terminals;
using Fl.Compiler;
using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using PrettyPrompt;
using PrettyPrompt.Completion;
using PrettyPrompt.Consoles;
using PrettyPrompt.Documents;
using PrettyPrompt.Highlighting;

namespace Fl.Cli.Interactive;

/// <summary>Reads statements on a capable terminal, with editing, history, highlighting and completion.</summary>
internal sealed class LineEditor : PromptCallbacks
{
    private readonly InteractiveCompiler compiler;
    private readonly Prompt prompt;

    public LineEditor(InteractiveCompiler compiler, string? historyFile)
    {
        this.compiler = compiler;
        var keys = new KeyBindings(triggerCompletionList: new KeyPressPatterns(new(ConsoleKey.Tab), new(ConsoleModifiers.Control, ConsoleKey.Spacebar)));
        prompt = new Prompt(historyFile, this, configuration: new PromptConfiguration(keys, prompt: ": "));
    }

    /// <summary>Whole statements, or null when the user has ended the input.</summary>
    public string? Read() => prompt.ReadLineAsync().GetAwaiter().GetResult() switch
    {
        KeyPressCallbackResult => null,
        { IsSuccess: true } result => result.Text,
        _ => "",
    };

    /// <summary>Saves the history.</summary>
    public void Close() => prompt.DisposeAsync().AsTask().GetAwaiter().GetResult();

    protected override IEnumerable<(KeyPressPattern Pattern, KeyPressCallbackAsync Callback)> GetKeyPressCallbacks() =>
        [(new KeyPressPattern(ConsoleModifiers.Control, ConsoleKey.D), (text, _, _) => Task.FromResult(text.Length == 0 ? new KeyPressCallbackResult("", null) : null))];

    protected override Task<KeyPress> TransformKeyPressAsync(string text, int caret, KeyPress keyPress, CancellationToken cancellationToken) => Task.FromResult(
        keyPress.ConsoleKeyInfo is { Key: ConsoleKey.Enter, Modifiers: 0 } && !StatementText.IsComplete(text)
            ? new KeyPress(new ConsoleKeyInfo('\0', ConsoleKey.Enter, shift: true, alt: false, control: false)) : keyPress);

    // The list opens only when it is asked for, so that Enter never inserts a name by surprise.
    protected override Task<bool> ShouldOpenCompletionWindowAsync(string text, int caret, KeyPress keyPress, CancellationToken cancellationToken) => Task.FromResult(false);

    protected override Task<IReadOnlyList<CompletionItem>> GetCompletionItemsAsync(string text, int caret, TextSpan spanToBeReplaced, CancellationToken cancellationToken) =>
        Task.FromResult<IReadOnlyList<CompletionItem>>([.. compiler.Scope.Values.Values
            .Where(symbol => symbol.Name.AsSpan().StartsWith(text.AsSpan(spanToBeReplaced.Start, caret - spanToBeReplaced.Start)))
            .OrderBy(symbol => symbol.Name, StringComparer.Ordinal)
            .Select(symbol => new CompletionItem(symbol.Name, getExtendedDescription: _ => Task.FromResult(new FormattedString($"{new TypePrinter().Plain(symbol.Type)}\n{symbol.Documentation}"))))]);

    protected override Task<IReadOnlyCollection<FormatSpan>> HighlightCallbackAsync(string text, CancellationToken cancellationToken) =>
        Task.FromResult<IReadOnlyCollection<FormatSpan>>(!Terminal.AllowsColour ? [] : [.. new Lexer().Tokenize(text)
            .Where(token => ColourOf(token.Kind) is not null).Select(token => new FormatSpan(token.Position.Absolute, token.Span.Length, ColourOf(token.Kind)!.Value))]);

    private static AnsiColor? ColourOf(TokenKind kind) => kind switch
    {
        TokenKind.Comment => AnsiColor.BrightBlack,
        TokenKind.String => AnsiColor.Green,
        TokenKind.Number => AnsiColor.Cyan,
        TokenKind.Bad => AnsiColor.Red,
        >= TokenKind.Lambda => AnsiColor.Magenta,
        _ => null,
    };
}
