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
internal sealed class LineEditor : PromptCallbacks, IDisposable
{
    private readonly InteractiveCompiler compiler;
    private readonly Prompt prompt;
    private bool isListing;

    public LineEditor(InteractiveCompiler compiler, string? historyFile)
    {
        this.compiler = compiler;
        prompt = new Prompt(historyFile, this, configuration: new PromptConfiguration(prompt: ": "));
    }

    /// <summary>Whole statements, or null when the user has ended the input.</summary>
    public string? Read() => prompt.ReadLineAsync().GetAwaiter().GetResult() switch
    {
        KeyPressCallbackResult => null,
        { IsSuccess: true } result => result.Text,
        _ => "",
    };

    /// <summary>Saves the history.</summary>
    public void Dispose() => prompt.DisposeAsync().AsTask().GetAwaiter().GetResult();

    protected override IEnumerable<(KeyPressPattern Pattern, KeyPressCallbackAsync Callback)> GetKeyPressCallbacks() =>
        [(new KeyPressPattern(ConsoleModifiers.Control, ConsoleKey.D), (text, _, _) => Task.FromResult(text.Length == 0 ? new KeyPressCallbackResult("", null) : null))];

    // The first Tab opens the list of names, and the second takes one. It never opens unasked, so Enter brings no surprise.
    protected override Task<KeyPress> TransformKeyPressAsync(string text, int caret, KeyPress keyPress, CancellationToken cancellationToken)
    {
        var key = keyPress.ConsoleKeyInfo is { Modifiers: 0 } plain ? plain.Key : ConsoleKey.None;
        var wasListing = isListing;
        isListing = wasListing ? key is ConsoleKey.UpArrow or ConsoleKey.DownArrow || char.IsLetterOrDigit(keyPress.ConsoleKeyInfo.KeyChar) : key == ConsoleKey.Tab;
        isListing &= Candidates(text[..caret] + (char.IsLetterOrDigit(keyPress.ConsoleKeyInfo.KeyChar) ? keyPress.ConsoleKeyInfo.KeyChar : "")).Any();
        return Task.FromResult(
            key == ConsoleKey.Enter && wasListing ? new KeyPress(new ConsoleKeyInfo('\t', ConsoleKey.Tab, shift: false, alt: false, control: false))
            : key == ConsoleKey.Tab && isListing ? new KeyPress(new ConsoleKeyInfo('\0', ConsoleKey.Spacebar, shift: false, alt: false, control: true))
            : key == ConsoleKey.Enter && !StatementText.IsComplete(text) ? new KeyPress(new ConsoleKeyInfo('\0', ConsoleKey.Enter, shift: true, alt: false, control: false))
            : keyPress);
    }

    protected override Task<bool> ShouldOpenCompletionWindowAsync(string text, int caret, KeyPress keyPress, CancellationToken cancellationToken) => Task.FromResult(false);

    protected override Task<IReadOnlyList<CompletionItem>> GetCompletionItemsAsync(string text, int caret, TextSpan spanToBeReplaced, CancellationToken cancellationToken) =>
        Task.FromResult<IReadOnlyList<CompletionItem>>([.. Candidates(text[..caret])
            .Select(symbol => new CompletionItem(symbol.Name, getExtendedDescription: _ => Task.FromResult(new FormattedString($"{new TypePrinter().Plain(symbol.Type)}\n{symbol.Documentation}"))))]);

    protected override Task<IReadOnlyCollection<FormatSpan>> HighlightCallbackAsync(string text, CancellationToken cancellationToken) =>
        Task.FromResult<IReadOnlyCollection<FormatSpan>>(!Terminal.AllowsColour ? [] : [.. Lexer.Tokenize(text)
            .Where(token => ColourOf(token.Kind) is not null).Select(token => new FormatSpan(token.Position.Absolute, token.Span.Length, ColourOf(token.Kind)!.Value))]);

    private IEnumerable<Symbol> Candidates(string before)
    {
        var start = string.Concat(before.Reverse().TakeWhile(letter => char.IsLetterOrDigit(letter) || letter == '_').Reverse());
        return compiler.Scope.Values.Values.Where(symbol => start.Length > 0 && symbol.Name.StartsWith(start, StringComparison.Ordinal)).OrderBy(symbol => symbol.Name, StringComparer.Ordinal);
    }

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
