namespace Fl.Diagnostics;

/// <summary>Finds the names that a mistyped one may have meant.</summary>
public static class Spelling
{
    // The distance takes time in the square of the length.
    private const int LongestTyped = 500;

    /// <summary>A hint that offers the nearest names, or null when none is near.</summary>
    public static string? Suggest(string typed, IEnumerable<string> known)
    {
        var reach = Math.Clamp(typed.Length / 3, 1, 4);
        var near = known.Where(name => typed.Length <= LongestTyped && name != typed && Math.Abs(name.Length - typed.Length) <= reach)
            .Select(name => (Name: name, Distance: Distance(typed, name)))
            .Where(pair => pair.Distance <= reach && pair.Distance < typed.Length).ToList();
        if (near.Count == 0)
        {
            return null;
        }
        var least = near.Min(pair => pair.Distance);
        var best = near.Where(pair => pair.Distance == least).Select(pair => $"\"{pair.Name}\"").Distinct().Order(StringComparer.Ordinal).Take(3);
        return $"did you mean {string.Join(" or ", best)}?";
    }

    /// <summary>Names a character that word processors and PDFs put in place of a plain one, or gives null.</summary>
    public static string? DescribeLookalike(char letter) => letter switch
    {
        // Windows-1252 has the quotes and dashes where Latin-1 has controls.
        '\u201C' or '\u201D' or '\u201E' or '\u0084' or '\u0093' or '\u0094' => "a curly double quote; type a plain \" instead",
        '\u2018' or '\u2019' or '\u2032' or '\u0091' or '\u0092' => "a curly single quote; type a plain ' instead",
        '\u00A0' or '\u202F' or '\u2007' => "a no-break space; type a plain space instead",
        >= '\u2000' and <= '\u200A' => "a typographic space; type a plain space instead",
        >= '\uFB00' and <= '\uFB04' => "a ligature; type its letters one by one",
        '\u2217' => "a typographic star; type a plain * instead",
        (>= '\u2010' and <= '\u2014') or '\u2212' or '\u0096' or '\u0097' => "a typographic dash; type a plain - instead",
        '\u200B' or '\uFEFF' or '\u00AD' => "an invisible character; delete it",
        _ => null,
    };

    /// <summary>Names the first such character in a text, or gives null.</summary>
    public static string? FindLookalike(string text) => text.Select(DescribeLookalike).FirstOrDefault(found => found is not null);

    // Edit distance, with a swap of neighbours as one edit and letter case as none.
    private static int Distance(string a, string b)
    {
        int[] before = new int[b.Length + 1], above = [.. Enumerable.Range(0, b.Length + 1)], row = new int[b.Length + 1];
        for (var i = 1; i <= a.Length; i++)
        {
            row[0] = i;
            for (var j = 1; j <= b.Length; j++)
            {
                var change = char.ToUpperInvariant(a[i - 1]) == char.ToUpperInvariant(b[j - 1]) ? 0 : 1;
                row[j] = Math.Min(above[j - 1] + change, Math.Min(above[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    row[j] = Math.Min(row[j], before[j - 2] + 1);
                }
            }
            (before, above, row) = (above, row, before);
        }
        return above[b.Length];
    }
}
