using System.Globalization;
using System.Numerics;
using System.Text;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Limits;

namespace Fl.Runtime.Printing;

/// <summary>Some text of a format, and the value that follows it.</summary>
/// <param name="Conversion">One of <see cref="TextFormat.Conversions"/>, or NUL after the last value.</param>
internal sealed record FormatField(string Before, char Conversion, int Width = 0, bool IsLeft = false, bool PadsWithZeros = false);

/// <summary>The formats of sprintf. The compiler reads one for its types, and the run to fill it.</summary>
internal static class TextFormat
{
    public const string Conversions = "dxXobsB";

    private const int MostWidthDigits = 6;

    /// <summary>The fields, of which the last has no value.</summary>
    /// <exception cref="FormatException">Its message is the part that means nothing.</exception>
    public static List<FormatField> Read(string format)
    {
        var (fields, text) = (new List<FormatField>(), new StringBuilder());
        for (var at = 0; at < format.Length; at++)
        {
            if (format[at] != '%' || format.AsSpan(at) is ['%', '%', ..])
            {
                text.Append(format[at]);
                at += format[at] == '%' ? 1 : 0;
                continue;
            }
            fields.Add(ReadField(format, ref at, text.ToString()));
            text.Clear();
        }
        fields.Add(new FormatField(text.ToString(), '\0'));
        return fields;
    }

    /// <param name="values">A tuple with a part for each field, unevaluated.</param>
    public static string Fill(Machine m, string format, Value values)
    {
        if (!m.Formats.TryGetValue(format, out var fields))
        {
            m.Formats[format] = fields = Read(format);
        }
        var text = new StringBuilder();
        for (var i = 0; i < fields.Count - 1; i++)
        {
            var isLast = i == fields.Count - 2;
            var value = (isLast ? values : values.Forced(m).A).Forced(m);
            values = isLast ? values : values.B;
            TextLimit.Check(text.Append(fields[i].Before).Append(Padded(Spell(m, fields[i].Conversion, value), fields[i])));
        }
        return text.Append(fields[^1].Before).ToString();
    }

    private static FormatField ReadField(string format, ref int at, string before)
    {
        var start = at++;
        var isLeft = format.AsSpan(at) is ['-', ..];
        var first = at += isLeft ? 1 : 0;
        while (at < format.Length && char.IsAsciiDigit(format[at]))
        {
            at++;
        }
        var digits = format[first..at];
        if (at == format.Length || !Conversions.Contains(format[at]) || digits.Length > MostWidthDigits)
        {
            throw new FormatException(format[start..Math.Min(at + 1, format.Length)]);
        }
        var width = digits.Length == 0 ? 0 : int.Parse(digits, CultureInfo.InvariantCulture);
        return new FormatField(before, format[at], width, isLeft, PadsWithZeros: digits is ['0', ..] && format[at] is not ('s' or 'B'));
    }

    private static string Spell(Machine m, char conversion, Value value) => conversion switch
    {
        's' => value.Text,
        'B' => BooleanPrinter.Print(m, value),
        'd' => value.Integer.ToString(),
        'b' => InPowerOfTwo(value.Integer, bitsPerDigit: 1),
        'o' => InPowerOfTwo(value.Integer, bitsPerDigit: 3),
        'x' => InPowerOfTwo(value.Integer, bitsPerDigit: 4),
        _ => InPowerOfTwo(value.Integer, bitsPerDigit: 4).ToUpperInvariant(),
    };

    private static string InPowerOfTwo(Integer number, int bitsPerDigit)
    {
        var signed = number.Big is null ? number.Small : (BigInteger)number.Big;
        var bytes = BigInteger.Abs(signed).ToByteArray(isUnsigned: true);
        var digits = new char[(8 * bytes.Length / bitsPerDigit) + 1];
        for (var place = 0; place < digits.Length; place++)
        {
            var (index, shift) = Math.DivRem(place * bitsPerDigit, 8);
            var window = bytes.ElementAtOrDefault(index) | (bytes.ElementAtOrDefault(index + 1) << 8);
            digits[^(place + 1)] = "0123456789abcdef"[(window >> shift) & ((1 << bitsPerDigit) - 1)];
        }
        return (signed.Sign < 0 ? "-" : "") + new string(digits).TrimStart('0').PadLeft(1, '0');
    }

    private static string Padded(string text, FormatField field)
    {
        var missing = field.Width == 0 ? 0 : Math.Max(0, field.Width - text.EnumerateRunes().Count());
        return field.IsLeft ? text + new string(' ', missing)
            : field.PadsWithZeros ? text.Insert(text[0] == '-' ? 1 : 0, new string('0', missing))
            : new string(' ', missing) + text;
    }
}
