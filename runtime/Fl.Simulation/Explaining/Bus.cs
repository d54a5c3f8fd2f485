using System.Globalization;

namespace Fl.Simulation.Explaining;

/// <summary>Names that differ only in a final index, with no gaps, the highest first; or one name on its own.</summary>
internal sealed record Bus(string Stem, int Highest, IReadOnlyList<string> Bits)
{
    public int Lowest => Highest - Bits.Count + 1;

    public string Name => Bits.Count == 1 ? Bits[0] : $"{Stem}[{Highest}:{Lowest}]";

    /// <summary>
    /// Groups names in order of first appearance. A netlist's a3, a2, a1, a0 are a bus, but its g1843 and g1842 are not,
    /// so indices without brackets must run down to 0 unless <paramref name="anyRun"/> is set.
    /// </summary>
    public static List<Bus> Group(IEnumerable<string> names, bool anyRun = false)
    {
        var buses = new List<Bus>();
        foreach (var family in names.Distinct().Select(Split).GroupBy(bit => $"{bit.Close}{bit.Stem}", StringComparer.Ordinal))
        {
            var bits = family.ToList();
            bits.Sort((a, b) => b.Index.CompareTo(a.Index));
            for (int start = 0, end = 1; start < bits.Count; start = end++)
            {
                while (end < bits.Count && bits[end].Index == bits[end - 1].Index - 1)
                {
                    end++;
                }
                var run = bits[start..end];
                if (anyRun || run[0].Close != ' ' || run[^1].Index == 0)
                {
                    buses.Add(new Bus(run[0].Stem, run[0].Index, run.ConvertAll(bit => bit.Name)));
                }
                else
                {
                    buses.AddRange(run.Select(bit => new Bus(bit.Name, 0, [bit.Name])));
                }
            }
        }
        return buses;
    }

    /// <summary>Bits as they are if they are few, and otherwise in hexadecimal where each digit is plain.</summary>
    public static string Spell(string bits)
    {
        if (bits.Length <= 16)
        {
            return bits;
        }
        static char Digit(char[] nibble) => nibble.All(bit => bit is '0' or '1') ? "0123456789abcdef"[Convert.ToInt32(new string(nibble), 2)]
            : nibble.All(bit => bit == nibble[0]) ? nibble[0]
            : '?';
        var digits = bits.PadLeft((bits.Length + 3) / 4 * 4, bits[0] is '0' or '1' ? '0' : bits[0]).Chunk(4).Select(Digit);
        return "0x" + string.Concat(digits);
    }

    private static Bit Split(string name)
    {
        var close = name.Length > 0 && name[^1] is ']' or '>' or ')' ? name[^1] : ' ';
        var end = close == ' ' ? name.Length : name.Length - 1;
        var start = end;
        while (start > 0 && char.IsAsciiDigit(name[start - 1]))
        {
            start--;
        }
        var stemEnd = close == ' ' ? start : start - 1;
        var isIndexed = end - start is > 0 and < 9 && stemEnd > 0 && (name[start] != '0' || end - start == 1)
            && (close == ' ' || name[stemEnd] == close switch { ']' => '[', '>' => '<', _ => '(' });
        return isIndexed
            ? new Bit(name, name[..stemEnd], int.Parse(name.AsSpan(start, end - start), CultureInfo.InvariantCulture), close)
            : new Bit(name, name, 0, '-');
    }

    private sealed record Bit(string Name, string Stem, int Index, char Close);
}
