using System.Buffers.Text;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>How a line format marks comments, continued lines and quoted words.</summary>
[Flags]
internal enum LineSyntax
{
    Plain = 0,
    HashAnywhere = 1,
    HashAfterSpace = 2,
    BackslashContinues = 4,
    DoubleQuotes = 8,

    /// <summary>Comment lines begin with a bar.</summary>
    BarLines = 16,

    /// <summary>Star comments, <c>$</c>, <c>;</c> and <c>//</c> comments, <c>+</c> continuations, and expressions in quotes or braces.</summary>
    Spice = 32,
}

/// <summary>Cuts a file into lines of words, with no string for a word.</summary>
internal sealed class LineScanner
{
    private const byte Letter = 0, Space = 1, Special = 2;

    private readonly byte[] text;
    private readonly int origin, end;
    private readonly LineSyntax syntax;
    private readonly byte[] classes = new byte[256];
    private int[] starts = new int[64], lengths = new int[64];
    private int at;

    public LineScanner(NetlistFile file, LineSyntax syntax, int offset = 0)
    {
        (File, this.syntax) = (file, syntax);
        System.Runtime.InteropServices.MemoryMarshal.TryGetArray(file.Bytes, out var segment);
        (text, origin, end) = (segment.Array ?? [], segment.Offset, segment.Offset + segment.Count);
        at = origin + offset;
        classes[' '] = classes['\t'] = classes['\f'] = classes['\v'] = classes[0x1A] = Space;
        classes['\n'] = classes[0xC2] = classes[0xE2] = classes[0xEF] = Special;
        classes['#'] = Has(LineSyntax.HashAnywhere) ? Special : Letter;
        classes['\\'] = Has(LineSyntax.BackslashContinues) ? Special : Letter;
        classes['"'] = Has(LineSyntax.DoubleQuotes) ? Special : Letter;
        classes['\''] = classes['{'] = classes[';'] = Has(LineSyntax.Spice) ? Special : Letter;
    }

    public NetlistFile File { get; }

    /// <summary>The number of words on the present line; 0 at the end of the file.</summary>
    public int Count { get; private set; }

    public ReadOnlySpan<byte> this[int word] => new(text, starts[word], lengths[word]);

    public int Offset(int word) => word < Count ? starts[word] - origin : Count > 0 ? starts[Count - 1] + lengths[Count - 1] - origin : end - origin;

    public Place Place(int word) => File[Offset(word)];

    public string String(int word) => Encoding.UTF8.GetString(this[word]);

    public bool Is(int word, string keyword) => word < Count && Ascii.EqualsIgnoreCase(this[word], keyword);

    public DiagnosticException Error(int word, string message, string? hint = null) => Place(word).Error(message, hint);

    /// <summary>Refuses a line with too few or too many words, showing the form that it should have.</summary>
    public void Expect(int least, int most, string form)
    {
        if (Count < least || Count > most)
        {
            throw Error(Math.Min(Count, most), $"expected {form}");
        }
    }

    public int Integer(int word, string what, int least = 0, int most = int.MaxValue) =>
        word < Count && Utf8Parser.TryParse(this[word], out int value, out var used) && used == lengths[word] && value >= least && value <= most
            ? value
            : throw Error(word, $"expected {what}, a whole number from {least:N0} to {most:N0}");

    public bool TryNumber(int word, out double value)
    {
        value = 0;
        return word < Count && Utf8Parser.TryParse(this[word], out value, out var used) && used == lengths[word] && double.IsFinite(value);
    }

    public double Number(int word, string what) => TryNumber(word, out var value) ? value : throw Error(word, $"expected {what}, a number");

    /// <summary>Makes the next line start at an offset.</summary>
    public void MoveTo(int offset) => at = origin + offset;

    /// <summary>Replaces the words of the present line with other stretches of the file.</summary>
    public void Rewrite(List<(int Offset, int Length)> words)
    {
        Array.Resize(ref starts, Math.Max(starts.Length, words.Count));
        Array.Resize(ref lengths, starts.Length);
        for (Count = 0; Count < words.Count; Count++)
        {
            (starts[Count], lengths[Count]) = (origin + words[Count].Offset, words[Count].Length);
        }
    }

    /// <summary>Moves to the next line that has a word.</summary>
    public bool Next()
    {
        var (bytes, kinds, position) = (text, classes, at);
        Count = 0;
        while (position < end)
        {
            var first = bytes[position];
            if (kinds[first] == Space)
            {
                position++;
            }
            else if (first == '\n')
            {
                position++;
                if (Count > 0 && !(Has(LineSyntax.Spice) && SkipToPlus(ref position)))
                {
                    break;
                }
            }
            else if (first is <= (byte)';' or (byte)'|' && StartsComment(position))
            {
                position = LineEnd(position);
            }
            else if (first == '\\' && Continues(position))
            {
                position = LineEnd(position) + 1;
            }
            else
            {
                var start = position;
                do
                {
                    while (position < end && kinds[bytes[position]] == Letter)
                    {
                        position++;
                    }
                }
                while (position < end && kinds[bytes[position]] == Special && bytes[position] != '\n' && SkipSpecial(ref position));
                if (Count == starts.Length)
                {
                    Array.Resize(ref starts, Count * 2);
                    Array.Resize(ref lengths, Count * 2);
                }
                starts[Count] = start;
                lengths[Count++] = position - start;
            }
        }
        at = position;
        return Count > 0;
    }

    private bool Has(LineSyntax feature) => (syntax & feature) != 0;

    private int LineEnd(int position) => text.AsSpan(position, end - position).IndexOf((byte)'\n') is var length and >= 0 ? position + length : end;

    private bool StartsComment(int position) => (char)text[position] switch
    {
        '#' => Has(LineSyntax.HashAnywhere | LineSyntax.HashAfterSpace),
        '|' => Count == 0 && Has(LineSyntax.BarLines),
        '*' => Count == 0 && Has(LineSyntax.Spice) && !IsCdlCommand(position),
        '.' => Count == 0 && Has(LineSyntax.Spice) && StartsWord(position, ".title"),
        ';' => Has(LineSyntax.Spice),
        '$' => Has(LineSyntax.Spice)
            && (Count == 0 || position + 1 == end || text[position + 1] is <= (byte)' ' or (byte)'[' || IsCdlNote(position) || IsPastNets()),
        '/' => Has(LineSyntax.Spice) && position + 1 < end && text[position + 1] == '/' && !(Count == 1 && this[0][0] == '.'),
        _ => false,
    };

    private bool StartsWord(int position, string word) =>
        end - position > word.Length && text[position + word.Length] <= ' ' && Ascii.EqualsIgnoreCase(text.AsSpan(position, word.Length), word);

    private bool IsCdlCommand(int position) => StartsWord(position, "*.PININFO") || StartsWord(position, "*.CONNECT") || StartsWord(position, "*.GLOBAL")
        || StartsWord(position, "*.MEGA") || StartsWord(position, "*.EQUIV") || StartsWord(position, "*.J");

    // Layout tools name nets $1 and $I2, so only where no net is due does any $ begin a comment.
    private bool IsPastNets() => char.ToUpperInvariant((char)this[0][0]) switch
    {
        'R' or 'C' or 'V' or 'D' => Count >= 4,
        '.' when !Is(0, ".subckt") && !Is(0, ".macro") && Count >= (Is(0, ".connect") ? 3 : 2) => true,
        _ => this[Count - 1].Contains((byte)'=') || (Count > 2 && this[Count - 2][^1] == '='),
    };

    // CDL gives layout notes as $NAME=VALUE; any other word with a $ is a name.
    private bool IsCdlNote(int position)
    {
        var rest = text.AsSpan(position + 1, end - position - 1);
        var stop = rest.IndexOfAny(" \t\n="u8);
        return stop >= 0 && rest[stop] == '=';
    }

    // BLIF continues a line with one backslash, and EXLIF with two.
    private bool Continues(int position)
    {
        var rest = text.AsSpan(position + 1, end - position - 1);
        return Has(LineSyntax.BackslashContinues) && rest[(rest is [(byte)'\\', ..] ? 1 : 0)..].TrimStart(" \t"u8) is [] or [(byte)'\n', ..];
    }

    // A SPICE card goes on at the next line that starts with +, past comments and blank lines.
    private bool SkipToPlus(ref int position)
    {
        for (var ahead = position; ahead < end; ahead++)
        {
            if (text[ahead] == '+')
            {
                position = ahead + 1;
                return true;
            }
            if (text[ahead] is (byte)'*' or (byte)'$' or (byte)';' && !IsCdlCommand(ahead))
            {
                ahead = LineEnd(ahead);
            }
            else if (text[ahead] != '\n' && classes[text[ahead]] != Space)
            {
                break;
            }
        }
        return false;
    }

    /// <summary>Steps over a character that may end a word, and says whether the word goes on.</summary>
    private bool SkipSpecial(ref int position)
    {
        var letter = text[position];
        if (letter is (byte)'#' or (byte)';' || (letter == '\\' && Continues(position)))
        {
            return false;
        }
        if (letter is (byte)'"' or (byte)'\'' or (byte)'{')
        {
            var length = text.AsSpan(position + 1, end - position - 1).IndexOfAny(letter == '{' ? (byte)'}' : letter, (byte)'\n');
            if (length < 0 || text[position + 1 + length] == '\n')
            {
                throw File[position - origin].Error($"this {(char)letter} is not closed on its line");
            }
            position += length + 1;
        }
        else if (letter > 0x7F)
        {
            Rune.DecodeFromUtf8(text.AsSpan(position, end - position), out var rune, out _);
            if (rune.IsBmp && Spelling.DescribeLookalike((char)rune.Value) is { } lookalike)
            {
                throw File[position - origin].Error($"this is {lookalike}");
            }
        }
        position++;
        return true;
    }
}
