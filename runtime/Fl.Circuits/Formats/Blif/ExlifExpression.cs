namespace Fl.Circuits;

/// <summary>Reads one .expr line. From the tightest, the operators are ' (not), &amp;, ^ and +.</summary>
internal sealed class ExlifExpression(LineScanner line, BlifNames names, Module model)
{
    private static readonly System.Buffers.SearchValues<byte> Symbols = System.Buffers.SearchValues.Create("+^&'()="u8);

    private int word = 1, at, width, depth;

    private static ReadOnlySpan<byte> Operators => "+^&"u8;

    private int Offset => line.Offset(word) + at;

    private int Ahead => word < line.Count ? line[word][at] : -1;

    public void ReadAssignment()
    {
        var offset = Offset;
        var outputs = names.Nodes(model, Name(), offset);
        width = outputs.Length;
        if (!Take((byte)'='))
        {
            throw line.File[Offset].Error("expected = after the output's name");
        }
        var values = Binary(0);
        if (Ahead >= 0)
        {
            throw line.File[Offset].Error("expected &, +, ^, ' or the end of the line");
        }
        for (var bit = 0; bit < width; bit++)
        {
            model.Assign(outputs[bit], values[bit], offset);
        }
    }

    private Signal[] Binary(int level)
    {
        if (level == Operators.Length)
        {
            return Negated();
        }
        var left = Binary(level + 1);
        while (Take(Operators[level]))
        {
            var right = Binary(level + 1);
            for (var bit = 0; bit < width; bit++)
            {
                left[bit] = level switch
                {
                    0 => model.Graph.Or(left[bit], right[bit]),
                    1 => model.Graph.Xor(left[bit], right[bit]),
                    _ => model.Graph.And(left[bit], right[bit]),
                };
            }
        }
        return left;
    }

    private Signal[] Negated()
    {
        var (values, negate) = (Primary(), false);
        while (Take((byte)'\''))
        {
            negate = !negate;
        }
        for (var bit = 0; bit < width; bit++)
        {
            values[bit] = values[bit].NegatedIf(negate);
        }
        return values;
    }

    private Signal[] Primary()
    {
        var offset = Offset;
        if (Take((byte)'('))
        {
            var inner = ++depth <= Limits.Nesting ? Binary(0) : throw line.File[offset].Limit($"brackets may be nested {Limits.Nesting} deep");
            depth--;
            return Take((byte)')') ? inner : throw line.File[Offset].Error("expected )");
        }
        var name = Name();
        if (name is not [(byte)'T' or (byte)'F'])
        {
            return names.Operand(model, name, offset, width);
        }
        var constant = new Signal[line.File.Width(1, width, offset)];
        for (var bit = 0; bit < width; bit++)
        {
            constant[bit] = name[0] == 'T' ? Signal.One : Signal.Zero;
        }
        return constant;
    }

    private ReadOnlySpan<byte> Name()
    {
        var rest = Ahead < 0 ? [] : line[word][at..];
        var quoted = Ahead == '"' ? rest[1..].IndexOf((byte)'"') + 2 : 0;
        var length = rest[quoted..].IndexOfAny(Symbols) is var stop and >= 0 ? quoted + stop : rest.Length;
        if (length == 0)
        {
            throw line.File[Offset].Error("expected a signal's name, T, F or (");
        }
        Advance(length);
        return rest[..length];
    }

    private bool Take(byte symbol)
    {
        if (Ahead != symbol)
        {
            return false;
        }
        Advance(1);
        return true;
    }

    private void Advance(int length) => (word, at) = at + length < line[word].Length ? (word, at + length) : (word + 1, 0);
}
