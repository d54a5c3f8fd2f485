namespace Fl.Diagnostics;

/// <summary>Finds the names that a mistyped one may have meant.</summary>
public static class Spelling
{
    /// <summary>A hint that offers the nearest names, or null when none is near.</summary>
    public static string? Suggest(string typed, IEnumerable<string> known)
    {
        var reach = Math.Clamp(typed.Length / 3, 1, 4);
        var near = known.Where(name => name != typed && Math.Abs(name.Length - typed.Length) <= reach)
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
        '\u201C' or '\u201D' or '\u201E' => "a curly double quote; type a plain \" instead",
        '\u2018' or '\u2019' => "a curly single quote; type a plain ' instead",
        '\u00A0' or '\u202F' or '\u2007' => "a no-break space; type a plain space instead",
        '\u2013' or '\u2014' or '\u2212' => "a typographic dash; type a plain - instead",
        '\u200B' or '\uFEFF' or '\u00AD' => "an invisible character; delete it",
        _ => null,
    };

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
