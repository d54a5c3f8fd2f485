namespace Fl.Circuits;

/// <summary>A line of a source file, counted from 1.</summary>
internal sealed record SourceLine(string File, int Line)
{
    /// <summary>The file's name without its folder, and the line.</summary>
    public override string ToString() => $"{Path.GetFileName(File)}:{Line}";
}

/// <summary>The line that drives each node, or else that declares it, where the format tells.</summary>
internal sealed class SourceLines
{
    private readonly List<SourceLine?> lines = [];

    public SourceLine? this[Node node]
    {
        get => node.Index < lines.Count ? lines[node.Index] : null;
        set
        {
            while (lines.Count <= node.Index)
            {
                lines.Add(null);
            }
            lines[node.Index] = value;
        }
    }

    /// <summary>Reads what <see cref="Write"/> wrote.</summary>
    public static SourceLines Read(BinaryReader reader)
    {
        var (result, distinct) = (new SourceLines(), new List<SourceLine?> { null });
        for (var left = reader.ReadInt32(); left > 0; left--)
        {
            var number = reader.Read7BitEncodedInt();
            if (number == distinct.Count)
            {
                distinct.Add(new SourceLine(reader.ReadString(), reader.ReadInt32()));
            }
            result.lines.Add(distinct[number]);
        }
        return result;
    }

    /// <summary>Writes a number for each node, and each line where it first comes.</summary>
    public void Write(BinaryWriter writer)
    {
        var numbers = new Dictionary<SourceLine, int>(ReferenceEqualityComparer.Instance);
        writer.Write(lines.Count);
        foreach (var line in lines)
        {
            var isNew = line is not null && numbers.TryAdd(line, numbers.Count + 1);
            writer.Write7BitEncodedInt(line is null ? 0 : numbers[line]);
            if (isNew)
            {
                writer.Write(line!.File);
                writer.Write(line.Line);
            }
        }
    }
}
