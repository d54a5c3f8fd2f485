using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits.Aiger;

/// <summary>Reads the lines of numbers, and the packed numbers, of an AIGER file.</summary>
internal sealed class AigerScanner(NetlistFile file, bool isBinary)
{
    private readonly List<long> numbers = [];
    private int next;
    private bool isPastText;

    /// <summary>Where the last line or packed number began.</summary>
    public int Offset { get; private set; }

    public int BytesLeft => file.Bytes.Length - next;

    public DiagnosticException Error(string message, string? hint = null) =>
        isPastText ? DiagnosticException.Error($"{file.Path}, at byte {Offset}: {message}", hint: hint) : file[Offset].Error(message, hint);

    public string Line()
    {
        var rest = file.Bytes.Span[(Offset = next)..];
        var length = rest.IndexOf((byte)'\n') is >= 0 and var end ? end : rest.Length;
        next = Math.Min(next + length + 1, file.Bytes.Length);
        return Encoding.UTF8.GetString(rest[..length]).TrimEnd('\r');
    }

    /// <summary>A line of so many numbers. The list lasts until the next call.</summary>
    public List<long> Numbers(string what, int least, int most)
    {
        string line;
        do
        {
            Offset = next;
            line = BytesLeft > 0 ? Line() : throw Error($"the file ends before {what}");
        }
        while (!isBinary && string.IsNullOrWhiteSpace(line));
        return NumbersOf(line, what, least, most);
    }

    public List<long> NumbersOf(string line, string what, int least, int most)
    {
        numbers.Clear();
        foreach (var word in line.Split([' ', '\t'], most + 1, StringSplitOptions.RemoveEmptyEntries))
        {
            var isNumber = uint.TryParse(word, System.Globalization.NumberStyles.AllowTrailingWhite, null, out var number);
            numbers.Add(isNumber && numbers.Count < most ? number : throw Malformed());
        }
        return numbers.Count >= least ? numbers : throw Malformed();

        DiagnosticException Malformed() => Error($"{what} must be {(least == most ? $"{least}" : $"{least} to {most}")} whole number{(most > 1 ? "s" : "")}");
    }

    /// <summary>A number of seven bits to a byte, lowest first.</summary>
    public long Packed()
    {
        (Offset, isPastText) = (next, true);
        long number = 0;
        for (var shift = 0; shift <= 28; shift += 7)
        {
            var part = BytesLeft > 0 ? file.Bytes.Span[next++] : throw Error("the file ends in the middle of its gates");
            number |= (long)(part & 0x7F) << shift;
            if (part < 0x80)
            {
                return number;
            }
        }
        throw Error("a gate's operand is too large");
    }
}
