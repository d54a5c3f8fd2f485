namespace Fl.Runtime.Verdicts;

/// <summary>Makes a plain file name of a title, and never the same one twice.</summary>
internal sealed class FileNames
{
    private const int LongestName = 60;

    private readonly HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);

    public string Fresh(string title)
    {
        var plain = string.Concat(title.Take(LongestName).Select(letter => char.IsLetterOrDigit(letter) || letter == '_' ? letter : ' '));
        var stem = string.Join('-', plain.Split(' ', StringSplitOptions.RemoveEmptyEntries).DefaultIfEmpty("check"));
        var name = stem;
        for (var number = 2; !taken.Add(name); number++)
        {
            name = $"{stem}-{number}";
        }
        return name;
    }
}
