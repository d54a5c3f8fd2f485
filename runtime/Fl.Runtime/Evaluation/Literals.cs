using System.Globalization;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Fl.Runtime.Evaluation;

/// <summary>
/// Builds a unit's constant data from one string, which compiles in no time however large the data is. Each entry is a
/// letter and its fields, each field ending in a space; a constructor names its fields by their earlier entries.
/// </summary>
public static class Literals
{
    public static Value[] Read(int count, string text)
    {
        var values = new Value[count];
        var at = 0;
        for (var i = 0; i < count; i++)
        {
            var kind = text[at++];
            var field = Field(text, ref at);
            values[i] = kind switch
            {
                'i' => Value.Of(new Integer(Number(field), null)),
                'b' => field[0] == 'x' ? Big(field[1..], NumberStyles.HexNumber) : Big(field, NumberStyles.Integer),
                's' => Value.Of(text[at..(at += (int)Number(field))]),
                _ => new Value { Word = Number(field), A = Earlier(values, Field(text, ref at)), B = Earlier(values, Field(text, ref at)) },
            };
        }
        return values;
    }

    private static ReadOnlySpan<char> Field(string text, scoped ref int at)
    {
        var field = text.AsSpan(at, text.IndexOf(' ', at) - at);
        at += field.Length + 1;
        return field;
    }

    private static long Number(ReadOnlySpan<char> field)
    {
        var magnitude = 0L;
        foreach (var digit in field.TrimStart('-'))
        {
            magnitude = magnitude * 10 + (digit - '0');
        }
        return field[0] == '-' ? -magnitude : magnitude;
    }

    private static Value Earlier(Value[] values, ReadOnlySpan<char> field) => field.IsEmpty ? null! : values[Number(field)];

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Value Big(ReadOnlySpan<char> field, NumberStyles style) =>
        Value.Of(Integer.Of(BigInteger.Parse(field, style, CultureInfo.InvariantCulture)));
}
