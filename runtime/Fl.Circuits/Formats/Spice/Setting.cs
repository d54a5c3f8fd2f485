namespace Fl.Circuits.Spice;

/// <summary>NAME=VALUE on a card, with the value as it was written.</summary>
internal sealed record Setting(string Name, string Text, Place Place)
{
    private const string Heading = "params:";

    public bool Is(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);

    /// <summary>The first word from some on that belongs to a setting, or the count of words if none does.</summary>
    public static int Start(LineScanner line, int word)
    {
        while (word < line.Count && !line[word].Contains((byte)'=') && !line.Is(word, Heading) && !(word + 1 < line.Count && line[word + 1][0] == '='))
        {
            word++;
        }
        return word;
    }

    /// <summary>
    /// The settings from a word to the end of the card. Spaces or commas part them, and brackets may surround them all.
    /// Spaces may also surround the =, and be inside a value.
    /// </summary>
    /// <param name="amongFlags">Whether other words may stand between them, as on a .model or an .option.</param>
    public static List<Setting> Read(LineScanner line, int word, bool amongFlags = false)
    {
        if (word >= line.Count)
        {
            return [];
        }
        var words = Enumerable.Range(word, line.Count - word).Select(line.String).ToArray();
        var (text, settings) = (string.Join(' ', words), new List<Setting>());
        var (valueStart, current, wordEnd) = (0, 0, words[0].Length);
        void EndValue(int end)
        {
            var value = text[valueStart..end].Trim(' ', ',');
            if (settings.Count > 0)
            {
                settings[^1] = settings[^1] with { Text = Trimmed(amongFlags ? FirstWord(value) : value) };
            }
            else if (!amongFlags && value.Trim('(', ' ') is not "" and var stray && !stray.Equals(Heading, StringComparison.OrdinalIgnoreCase))
            {
                throw line.Error(word, "expected NAME=VALUE");
            }
        }
        foreach (var sign in Unquoted(text).Where(at => text[at] == '='))
        {
            var nameEnd = valueStart + text.AsSpan(valueStart..sign).TrimEnd().Length;
            var nameStart = valueStart + text.AsSpan(valueStart..nameEnd).LastIndexOfAny(text.AsSpan(valueStart..nameEnd) is [.., ')'] ? " " : " ,(:") + 1;
            while (wordEnd < nameStart)
            {
                wordEnd += words[++current].Length + 1;
            }
            EndValue(nameStart);
            var name = nameEnd > nameStart || amongFlags ? text[nameStart..nameEnd] : throw line.Error(word + current, "expected NAME=VALUE");
            settings.Add(new Setting(name, "", line.Place(word + current)));
            valueStart = sign + 1;
        }
        EndValue(text.Length);
        return settings;
    }

    // The offsets outside quotes and braces, and outside comparisons such as <=.
    private static IEnumerable<int> Unquoted(string text)
    {
        for (var at = 0; at < text.Length; at++)
        {
            if (text[at] is '\'' or '"' or '{')
            {
                at = Math.Max(at, text.IndexOf(text[at] == '{' ? '}' : text[at], at + 1));
            }
            else if (text.AsSpan(at) is ['=' or '<' or '>' or '!', '=', ..])
            {
                at++;
            }
            else
            {
                yield return at;
            }
        }
    }

    private static string FirstWord(string value) => value[..Unquoted(value).FirstOrDefault(at => value[at] == ' ', value.Length)];

    // Neither the bracket that ends the list nor a device's starting condition is part of the last value.
    private static string Trimmed(string value) =>
        value.EndsWith(')') && value.AsSpan().Count(')') > value.AsSpan().Count('(') ? value[..^1]
        : value.EndsWith(" off", StringComparison.OrdinalIgnoreCase) ? value[..^4]
        : value;
}
