using System.Text.RegularExpressions;

namespace Fl.Testing;

/// <summary>Damages a text word by word, for fuzzing.</summary>
internal static class Mutator
{
    private static readonly string[] Hostile = ["(", ")", "[", "]", "\"", "'", "=", ";", "\\\n", "\n", "\n+", "-1", "0", "99999999999999999999", "1e999", ".", "#", "*", "/", ":", ",", "{", "é", "\u00A0", "[9:0]", "\"\"", "$", "!", "%"];

    /// <summary>Set FLC_FUZZ_RUNS for a longer search.</summary>
    public static int Runs(int usual) => Effort.Runs("FLC_FUZZ_RUNS", usual);

    public static string Mutate(string text, int seed)
    {
        var (words, random) = (Regex.Split(text, @"(\s+|[()=;,:])").ToList(), new Random(seed));
        for (var edits = random.Next(1, 4); edits > 0; edits--)
        {
            var (at, other) = (random.Next(words.Count), random.Next(words.Count));
            words[at] = random.Next(12) switch
            {
                0 or 1 => "",
                2 or 3 or 4 => words[other],
                5 or 6 => Hostile[random.Next(Hostile.Length)],
                7 => words[at] + Hostile[random.Next(Hostile.Length)],
                8 => words[at][..random.Next(words[at].Length + 1)],
                9 => words[at] + string.Concat(words.Skip(other).Take(random.Next(30))),
                _ => words[at],
            };
            var count = random.Next(20) switch { 0 => words.Count, 1 or 2 => random.Next(20), _ => 0 };
            words.RemoveRange(at + 1, Math.Min(count, words.Count - at - 1));
        }
        return string.Concat(words);
    }
}
