namespace Fl.Circuits.Spice;

/// <summary>Tells whether the first line of a netlist is its title.</summary>
internal static class SpiceTitle
{
    /// <summary>0 if the line is a command, a comment or continued.</summary>
    public static int Length(NetlistFile file)
    {
        var text = file.Bytes.Span;
        var first = text[..(text.IndexOf((byte)'\n') is >= 0 and var end ? end : text.Length)];
        var isContinued = text[first.Length..].TrimStart(" \t\n"u8) is [(byte)'+', ..];
        return first.TrimStart(" \t"u8) is [] or [(byte)'.' or (byte)'*', ..] || isContinued ? 0 : first.Length;
    }

    // Files that are meant to be included have no title, and dropping their first device would change the circuit.
    // A title may look like a card ("Ring oscillator with 5 stages"), but it names no model, and no net of another card.
    public static bool IsCard(string title, SpiceDeck deck)
    {
        var words = title.Split([' ', '\t', '(', ')', ','], StringSplitOptions.RemoveEmptyEntries).TakeWhile(word => word is not ("$" or ";")).ToArray();
        var unnamed = words.Where((word, at) => at + 1 == words.Length || words[at + 1][0] != '=');
        var plain = unnamed.TakeWhile(word => !word.Contains('=', StringComparison.Ordinal)).ToArray();
        if (words.Length < 3 || plain.Length < 3)
        {
            return false;
        }
        static bool IsValue(string word) => word[0] is (>= '0' and <= '9') or '.' or '{' or '\'' || word.Contains('=', StringComparison.Ordinal);
        bool IsOnCard(string net) => SpiceCell.CardsOf(deck.Outside).Any(card => Enumerable.Range(1, card.Count - 1).Any(word => card.Is(word, net)));
        bool Joins(IEnumerable<string> nets) => (deck.Subcircuits.Count == 0 && deck.Outside.Cards.Count == 0) || nets.Any(IsOnCard);
        return char.ToUpperInvariant(words[0][0]) switch
        {
            'X' when deck.Find(plain[^1]) is not null => true,
            'M' or 'X' => (plain.Length > 4 && deck.Models.Find(plain[^1]) is not null)
                || ((plain.Length < words.Length || plain.Any(Supplies.IsUsual)) && Joins(plain[1..^1])),
            'R' or 'C' or 'V' or 'L' or 'I' => words is [_, _, _, var value, ..] && IsValue(value) && Joins(plain[1..3]),
            _ => false,
        };
    }
}
