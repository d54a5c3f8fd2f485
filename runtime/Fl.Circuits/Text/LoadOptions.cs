using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>The options of load_circuit and of flc convert.</summary>
public sealed class LoadOptions
{
    internal static readonly string[] SwitchOptions = ["-inputs", "-ports", "-power", "-ground", "-size", "-strength", "-zero-delay", "-direction", "-ratio"];

    private static readonly string[] Known =
    [
        "-top", "-I", "-lower", "-structural", "-formal", "-D", "-P", "-file", "-f", "-y", "-library", "-ghdl", "-inputs", "-ports", "-power", "-ground",
        "-nmos", "-pmos", "-strength", "-size", "-zero-delay", "-direction", "-ratio",
    ];

    private readonly List<string> words = [];

    private LoadOptions()
    {
    }

    /// <summary>No options.</summary>
    public static LoadOptions None { get; } = new();

    internal string? Top => All("-top") is [.., var last] ? last : null;

    internal bool Lower => All("-lower").Count > 0;

    internal bool Structural => All("-structural").Count > 0;

    internal bool Formal => All("-formal").Count > 0;

    internal bool HasSwitchOverrides => words.Count > 0 && Array.Exists(SwitchOptions, option => All(option).Count > 0);

    /// <summary>Reads options separated by spaces. Double or single quotes keep a space in a value.</summary>
    public static LoadOptions Parse(string text) => Parse(Split(text));

    /// <summary>Reads options that are already split into words.</summary>
    public static LoadOptions Parse(IReadOnlyList<string> arguments)
    {
        var options = new LoadOptions();
        for (var at = 0; at < arguments.Count; at++)
        {
            var word = arguments[at];
            if (word is "-lower" or "-structural" or "-formal" or "-ghdl")
            {
                options.words.AddRange([word, ""]);
            }
            else if (Array.IndexOf(Known, word) >= 0)
            {
                var value = ++at < arguments.Count ? arguments[at] : throw DiagnosticException.Error($"the circuit option {word} needs a value");
                options.words.AddRange([word, value]);
            }
            else if (word is ['-', 'I' or 'D', _, ..])
            {
                options.words.AddRange([word[..2], word[2..]]);
            }
            else
            {
                var hint = Spelling.Suggest(word, Known) ?? $"the options are {string.Join(' ', Known)}";
                throw DiagnosticException.Error($"unknown circuit option \"{word}\"", hint: hint);
            }
        }
        return options;
    }

    /// <summary>The value of each use of an option.</summary>
    internal List<string> All(string option)
    {
        var values = new List<string>();
        for (var at = 0; at < words.Count; at += 2)
        {
            if (words[at] == option)
            {
                values.Add(words[at + 1]);
            }
        }
        return values;
    }

    /// <summary>The comma-separated items of every use of an option.</summary>
    internal string[] Items(string option) => string.Join(',', All(option)).Split(',', StringSplitOptions.RemoveEmptyEntries);

    private static List<string> Split(string text)
    {
        var (found, word, quote) = (new List<string>(), new StringBuilder(), '\0');
        foreach (var letter in text + " ")
        {
            if (quote != '\0' ? letter == quote : letter == '"' || (letter == '\'' && word.Length == 0))
            {
                quote = quote == '\0' ? letter : '\0';
            }
            else if (quote != '\0' || !char.IsWhiteSpace(letter))
            {
                word.Append(letter);
            }
            else if (word.Length > 0)
            {
                found.Add(word.ToString());
                word.Clear();
            }
        }
        return quote == '\0' ? found : throw DiagnosticException.Error($"the circuit options have a {quote} that is never closed");
    }
}
