using System.Globalization;
using System.Text;

namespace Fl.Circuits;

/// <summary>What the words of a BLIF or EXLIF line name: in EXLIF a word may be quoted, and may stand for a vector.</summary>
internal sealed class BlifNames
{
    public const LineSyntax ExtendedSyntax = LineSyntax.HashAfterSpace | LineSyntax.BackslashContinues | LineSyntax.DoubleQuotes;

    private readonly LineScanner line;
    private readonly bool extended, lower;

    // The ranges of .vector lines, by model and signal.
    private readonly Dictionary<string, string> vectors = [];

    public BlifNames(LineScanner line, bool extended, bool lower)
    {
        (this.line, this.extended, this.lower) = (line, extended, lower);
        if (extended && (line.File.Bytes.Span.IndexOf(".v"u8) >= 0 || line.File.Bytes.Span.IndexOf(".V"u8) >= 0))
        {
            FindVectors(new LineScanner(line.File, ExtendedSyntax));
        }
    }

    /// <summary>Whether a word is one bit's name just as it is written, which needs no string.</summary>
    public bool IsVerbatim(int word) => !lower && (!extended || (vectors.Count == 0 && line[word].IndexOfAny((byte)'"', (byte)':') < 0));

    /// <summary>A word without its quotes.</summary>
    public string Plain(int word) => Unquote(line[word]);

    public int IndexOfEquals(ReadOnlySpan<byte> word)
    {
        var quoted = extended && word[0] == '"' ? word[1..].IndexOf((byte)'"') + 1 : 0;
        return word[quoted..].IndexOf((byte)'=') is var at and >= 0 ? quoted + at : -1;
    }

    public Node Scalar(Module model, int word) => IsVerbatim(word) ? model.Net(line[word], line.Offset(word)) : Nodes(model, word)[0];

    public Node[] Nodes(Module model, int word) => IsVerbatim(word) ? [model.Net(line[word], line.Offset(word))] : Nodes(model, line[word], line.Offset(word));

    public Node[] Nodes(Module model, ReadOnlySpan<byte> word, int offset)
    {
        var bits = Bits(model.Name, word, offset);
        var nodes = new Node[bits.Length];
        for (var bit = 0; bit < bits.Length; bit++)
        {
            nodes[bit] = model.Net(bits[bit], offset);
        }
        return nodes;
    }

    /// <summary>The values that feed a vector of some width: a vector as wide, or one bit repeated.</summary>
    public Signal[] Operand(Module model, ReadOnlySpan<byte> word, int offset, int width)
    {
        var nodes = Nodes(model, word, offset);
        if (nodes.Length != width && nodes.Length != 1)
        {
            throw line.File[offset].Error($"this is {nodes.Length} bits wide, and what it drives is {width}");
        }
        var values = new Signal[width > 1 ? line.File.Width(1, width, offset) : 1];
        for (var bit = 0; bit < width; bit++)
        {
            values[bit] = model[nodes[nodes.Length == 1 ? 0 : bit]];
        }
        return values;
    }

    /// <summary>The names of a word's bits, from left to right.</summary>
    public string[] Bits(string model, ReadOnlySpan<byte> word, int offset, bool isDeclared = false)
    {
        var name = lower ? Unquote(word).ToLowerInvariant() : Unquote(word);
        if (name.Length == 0)
        {
            throw line.File[offset].Error("a name cannot be empty");
        }
        if (vectors.Count > 0 && vectors.TryGetValue(Key(model, name), out var range))
        {
            name += range;
        }
        if (!extended || !TryRange(name, out var stem, out var first, out var last))
        {
            return [name];
        }
        var bits = new string[line.File.Width(first, last, offset)];
        line.File.Name(stem, bits.Length, offset, isDeclared);
        for (var bit = 0; bit < bits.Length; bit++)
        {
            bits[bit] = string.Create(CultureInfo.InvariantCulture, $"{stem}[{(first < last ? first + bit : first - bit)}]");
        }
        return bits;
    }

    /// <summary>Splits a name that ends in <c>[first:last]</c>.</summary>
    public static bool TryRange(string name, out string stem, out long first, out long last)
    {
        var (open, colon) = (name.LastIndexOf('['), name.LastIndexOf(':'));
        (stem, first, last) = (open > 0 ? name[..open] : name, 0, 0);
        return open > 0 && colon > open && name[^1] == ']' && TryBound(name[(open + 1)..colon], out first) && TryBound(name[(colon + 1)..^1], out last);
    }

    // A bound too large to hold is still a bound, so that the range is refused for its width.
    private static bool TryBound(string text, out long bound)
    {
        var digits = text.StartsWith('-') ? text[1..] : text;
        var valid = digits.Length > 0 && !digits.AsSpan().ContainsAnyExceptInRange('0', '9');
        bound = !valid ? 0 : digits.Length > 15 ? 1L << 60 : long.Parse(text, CultureInfo.InvariantCulture);
        return valid;
    }

    private string Key(string model, string signal) => lower ? $"{model}\n{signal}".ToLowerInvariant() : $"{model}\n{signal}";

    private string Unquote(ReadOnlySpan<byte> word) =>
        extended ? Encoding.UTF8.GetString(word).Replace("\"", "", StringComparison.Ordinal) : Encoding.UTF8.GetString(word);

    // A .vector line comes after the ports that it describes, and may be in a model that is used before it is defined.
    private void FindVectors(LineScanner ahead)
    {
        var models = new List<string> { ahead.File.Stem };
        while (ahead.Next())
        {
            if (ahead.Is(0, ".model"))
            {
                models.Add(ahead.Count > 1 ? Unquote(ahead[1]) : ahead.File.Stem);
            }
            else if (ahead.Is(0, ".end") && models.Count > 1)
            {
                models.RemoveAt(models.Count - 1);
            }
            else if (ahead.Is(0, ".vector"))
            {
                ahead.Expect(4, int.MaxValue, ".vector SIGNAL UPPER LOWER");
                var (upper, lower) = (ahead.Integer(2, "the upper bound", int.MinValue), ahead.Integer(3, "the lower bound", int.MinValue));
                var range = FormattableString.Invariant($"[{upper}:{lower}]");
                if (!vectors.TryAdd(Key(models[^1], Unquote(ahead[1])), range))
                {
                    throw ahead.Error(1, "this vector is declared twice");
                }
            }
        }
    }
}
