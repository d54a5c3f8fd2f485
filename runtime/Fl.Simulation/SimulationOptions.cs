using System.Globalization;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Simulation;

/// <summary>The options of one simulation.</summary>
public sealed record SimulationOptions
{
    private const string Known = "the options are -a, -i, -w, -m TIME, -t FILE, -T FILE and -weaken NODES";

    /// <summary>-a: stop at the first time that anything fails, and give the condition of that failure.</summary>
    public bool AbortOnFailure { get; init; }

    /// <summary>-i: an overconstrained node satisfies the assertion instead of failing it.</summary>
    public bool AllowAntecedentFailures { get; init; }

    /// <summary>-w: leave warnings and failures out of the report.</summary>
    public bool Quiet { get; init; }

    /// <summary>-m: the last time to simulate.</summary>
    public long LastTime { get; init; } = long.MaxValue;

    /// <summary>-t or -T: where to draw the waveforms. The ending picks the form.</summary>
    public string? WaveformFile { get; init; }

    /// <summary>-T: PostScript pages lie on their side.</summary>
    public bool Landscape { get; init; }

    /// <summary>-weaken: a gate whose BDD would have more nodes than this goes toward X instead. Zero is no limit.</summary>
    public int WeakenAbove { get; init; }

    /// <summary>Reads options as FSM takes them. Flags may be run together, and a file name may be quoted.</summary>
    public static SimulationOptions Parse(string text)
    {
        var options = new SimulationOptions();
        var words = Words(text);
        for (var next = 0; next < words.Count;)
        {
            var word = words[next++];
            if (word == "-weaken")
            {
                options = options with { WeakenAbove = (int)Math.Min(Number(word, Argument(word, ""), least: 1), int.MaxValue) };
                continue;
            }
            if (word.Length < 2 || word[0] != '-')
            {
                throw Unknown(word);
            }
            for (var i = 1; i < word.Length; i++)
            {
                options = word[i] switch
                {
                    'a' => options with { AbortOnFailure = true },
                    'i' => options with { AllowAntecedentFailures = true },
                    'w' => options with { Quiet = true },
                    'm' => options with { LastTime = Number("-m", Argument("-m", word[(i + 1)..]), least: 0) },
                    't' or 'T' when i == word.Length - 1 => options with { WaveformFile = Argument($"-{word[i]}", ""), Landscape = word[i] == 'T' },

                    // Forte's programs pass these, which leave the verdict alone.
                    'y' or 'S' or 's' => options,
                    _ => throw Unknown(word),
                };
                i = word[i] == 'm' ? word.Length : i;
            }

            string Argument(string flag, string attached) => attached.Length > 0 ? attached
                : next < words.Count ? words[next++]
                : throw DiagnosticException.Error($"the simulation option {flag} needs a value after it", hint: Known);
        }
        return options;
    }

    private static DiagnosticException Unknown(string word) => DiagnosticException.Error($"\"{word}\" is not a simulation option", hint: Known);

    private static long Number(string flag, string word, int least) =>
        long.TryParse(word, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number >= least
            ? number
            : throw DiagnosticException.Error($"the simulation option {flag} needs a whole number from {least} up, not \"{word}\"");

    private static List<string> Words(string text)
    {
        var words = new List<string>();
        var word = new StringBuilder();
        var quote = '\0';
        foreach (var letter in text + " ")
        {
            if (quote == '\0' ? word.Length == 0 && letter is '"' or '\'' : letter == quote)
            {
                quote = quote == '\0' ? letter : '\0';
            }
            else if (quote != '\0' || !char.IsWhiteSpace(letter))
            {
                word.Append(letter);
            }
            else if (word.Length > 0)
            {
                words.Add(word.ToString());
                word.Clear();
            }
        }
        return quote == '\0' ? words : throw DiagnosticException.Error($"the simulation options have a {quote} that is never closed");
    }
}
