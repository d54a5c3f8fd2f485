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

    protected override IEnumerable<(KeyPressPattern Pattern, KeyPressCallbackAsync Callback)> GetKeyPressCallbacks()
    {
        KeyPressCallbackAsync endIfEmpty = (text, _, _) => Task.FromResult(text.Length == 0 ? new KeyPressCallbackResult("", null) : null);
        return [(new KeyPressPattern(ConsoleModifiers.Control, ConsoleKey.D), endIfEmpty)];
    }

    // The first Tab opens the list of names, and the second takes one. It never opens unasked, so Enter brings no surprise.
    protected override Task<KeyPress> TransformKeyPressAsync(string text, int caret, KeyPress keyPress, CancellationToken cancellationToken)
    {
        var key = keyPress.ConsoleKeyInfo is { Modifiers: 0 } plain ? plain.Key : ConsoleKey.None;
        var wasListing = isListing;
        var keepsList = key is ConsoleKey.UpArrow or ConsoleKey.DownArrow || char.IsLetterOrDigit(keyPress.ConsoleKeyInfo.KeyChar);
        isListing = wasListing ? keepsList : key == ConsoleKey.Tab;
        isListing &= Candidates(text[..caret] + (char.IsLetterOrDigit(keyPress.ConsoleKeyInfo.KeyChar) ? keyPress.ConsoleKeyInfo.KeyChar : "")).Any();
        static KeyPress Press(ConsoleKey key, char letter = '\0', bool shift = false, bool control = false) =>
            new(new ConsoleKeyInfo(letter, key, shift, alt: false, control));
        return Task.FromResult(key switch
        {
            ConsoleKey.Enter when wasListing => Press(ConsoleKey.Tab, '\t'),
            ConsoleKey.Tab when isListing => Press(ConsoleKey.Spacebar, control: true),
            ConsoleKey.Enter when !StatementText.IsComplete(text) => Press(ConsoleKey.Enter, shift: true),
            _ => keyPress,
        });
    }

    protected override Task<bool> ShouldOpenCompletionWindowAsync(string text, int caret, KeyPress keyPress, CancellationToken cancellationToken) =>
        Task.FromResult(false);

    protected override Task<IReadOnlyList<CompletionItem>> GetCompletionItemsAsync(
        string text, int caret, TextSpan spanToBeReplaced, CancellationToken cancellationToken)
    {
        static FormattedString Describe(Symbol symbol) => new($"{new TypePrinter().Plain(symbol.Type)}\n{symbol.Documentation}");
        static CompletionItem Item(Symbol symbol) => new(symbol.Name, getExtendedDescription: _ => Task.FromResult(Describe(symbol)));
        return Task.FromResult<IReadOnlyList<CompletionItem>>([.. Candidates(text[..caret]).Select(Item)]);
    }

    protected override Task<IReadOnlyCollection<FormatSpan>> HighlightCallbackAsync(string text, CancellationToken cancellationToken) =>
        Task.FromResult<IReadOnlyCollection<FormatSpan>>(!Terminal.AllowsColour ? [] : [.. Lexer.Tokenize(text)
            .Where(token => ColourOf(token.Kind) is not null)
            .Select(token => new FormatSpan(token.Position.Absolute, token.Span.Length, ColourOf(token.Kind)!.Value))]);

    private IEnumerable<Symbol> Candidates(string before)
    {
        var start = string.Concat(before.Reverse().TakeWhile(letter => char.IsLetterOrDigit(letter) || letter == '_').Reverse());
        var fitting = compiler.Scope.Values.Values.Where(symbol => start.Length > 0 && symbol.Name.StartsWith(start, StringComparison.Ordinal));
        return fitting.OrderBy(symbol => symbol.Name, StringComparer.Ordinal);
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
