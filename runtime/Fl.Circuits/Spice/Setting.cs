using System.Text;

namespace Fl.Circuits.Spice;

/// <summary>NAME=VALUE on a card, with the value as it was written.</summary>
internal sealed record Setting(string Name, string Text, Place Place)
{
    /// <summary>The first word from some on that belongs to a setting, or the count of words if none does.</summary>
    public static int Start(LineScanner line, int word)
    {
        while (word < line.Count && !line[word].Contains((byte)'=') && !line.Is(word, "params:") && !(word + 1 < line.Count && line[word + 1][0] == '='))
        {
            word++;
        }
        return word;
    }

    /// <summary>The settings from a word to the end of the card. Spaces may surround the =, and may be inside a value.</summary>
    public static List<Setting> Read(LineScanner line, int word)
    {
        var settings = new List<Setting>();
        for (word += line.Is(word, "params:") ? 1 : 0; word < line.Count;)
        {
            var (place, text) = (line.Place(word), new StringBuilder(line.String(word++)));
            if (word < line.Count && line[word][0] == '=')
            {
                text.Append(line.String(word++));
            }
            for (var end = Start(line, text[^1] == '=' ? word + 1 : word); word < Math.Min(end, line.Count); word++)
            {
                text.Append(' ').Append(line.String(word));
            }
            settings.Add(text.ToString().Split('=', 2) is [{ Length: > 0 } name, var value] ? new Setting(name, value.TrimEnd(','), place) : throw place.Error("expected NAME=VALUE"));
        }
        return settings;
    }
}
