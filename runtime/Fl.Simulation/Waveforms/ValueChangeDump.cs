using System.Text;
using Fl.Simulation.Explaining;

namespace Fl.Simulation.Waveforms;

/// <summary>IEEE 1364 value change dumps of a scalar run. A slash in a name opens a scope, and an overconstrained value is z.</summary>
internal static class ValueChangeDump
{
    public static void Write(TextWriter output, string title, string circuit, List<Track> tracks, long end, Explanation? explanation)
    {
        var note = explanation is null ? "every variable is 0" : $"{explanation.Node} fails at time {explanation.Time}; {explanation.Counterexample}";
        output.WriteLine($"$comment {string.Join(' ', $"{title}: {note}".Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(Word))} $end");
        output.WriteLine("$timescale 1ns $end");
        var signals = new List<List<Change>[]>();
        Declare(output, circuit == "expected" ? "circuit" : circuit, tracks.ToDictionary(track => track.Name, track => track.Changes), signals);
        Declare(output, "expected", tracks.Where(track => track.Expected is not null).ToDictionary(track => track.Name, track => track.Expected!), signals);
        output.WriteLine("$enddefinitions $end");
        WriteChanges(output, signals, end);
    }

    private static void Declare(TextWriter output, string top, Dictionary<string, List<Change>> changes, List<List<Change>[]> signals)
    {
        string[] open = [];
        foreach (var bus in Bus.Group(changes.Keys).OrderBy(bus => string.Join('\0', PathOf(bus)[..^1]), StringComparer.Ordinal))
        {
            var path = PathOf(bus);
            Enter([top, .. path[..^1]]);
            var range = bus.Bits.Count == 1 ? "" : $" [{bus.Highest}:{bus.Lowest}]";
            output.WriteLine($"$var wire {bus.Bits.Count} {Code(signals.Count)} {Word(path[^1])}{range} $end");
            signals.Add([.. bus.Bits.Select(bit => changes[bit])]);
        }
        Enter([]);

        void Enter(string[] scopes)
        {
            var common = open.AsSpan().CommonPrefixLength(scopes);
            output.Write(string.Concat(open[common..].Select(_ => "$upscope $end\n")));
            output.Write(string.Concat(scopes[common..].Select(scope => $"$scope module {Word(scope)} $end\n")));
            open = scopes;
        }
    }

    private static string[] PathOf(Bus bus)
    {
        var name = bus.Bits.Count == 1 ? bus.Name : bus.Stem;
        var path = name.Split('/');
        return path.Contains("") ? [name] : path;
    }

    private static void WriteChanges(TextWriter output, List<List<Change>[]> signals, long end)
    {
        var codes = signals.Select((_, number) => Code(number)).ToList();
        var cursors = signals.ConvertAll(bits => new int[bits.Length]);
        var due = new PriorityQueue<int, long>(signals.Select((_, number) => (number, 0L)));
        output.WriteLine("#0\n$dumpvars");
        var written = 0L;
        while (due.TryDequeue(out var number, out var time))
        {
            if (time != written)
            {
                output.WriteLine($"{(written == 0 ? "$end\n" : "")}#{written = time}");
            }
            var (bits, cursor, next) = (signals[number], cursors[number], long.MaxValue);
            output.Write(bits.Length > 1 ? "b" : "");
            for (var i = 0; i < bits.Length; i++)
            {
                cursor[i] += cursor[i] + 1 < bits[i].Count && bits[i][cursor[i] + 1].Time == time ? 1 : 0;
                next = cursor[i] + 1 < bits[i].Count ? Math.Min(next, bits[i][cursor[i] + 1].Time) : next;
                output.Write(bits[i][cursor[i]].Levels switch { Levels.Zero => '0', Levels.One => '1', Levels.Top => 'z', _ => 'x' });
            }
            output.Write(bits.Length > 1 ? " " : "");
            output.WriteLine(codes[number]);
            if (next != long.MaxValue)
            {
                due.Enqueue(number, next);
            }
        }
        output.Write(written == 0 ? "$end\n" : "");
        output.Write(end > written ? $"#{end}\n" : "");
    }

    private static string Code(int number) => (number >= 26 ? Code((number / 26) - 1) : "") + (char)('a' + (number % 26));

    // The format is ASCII and has no quoting: white space ends a word and $end a command. So those are written as in a URL.
    private static string Word(string text)
    {
        var (word, bytes) = (new StringBuilder(), Encoding.UTF8.GetBytes(text));
        for (var i = 0; i < bytes.Length; i++)
        {
            var isSpecial = (char)bytes[i] is <= ' ' or '%' or >= '\x7f' || (bytes[i] == '$' && (i == 0 || bytes.AsSpan(i).StartsWith("$end"u8)));
            word.Append(isSpecial ? $"%{bytes[i]:X2}" : (char)bytes[i]);
        }
        return word.Length == 0 ? "_" : word.ToString();
    }
}
