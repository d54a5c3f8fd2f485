namespace Fl.Circuits.Aiger;

/// <summary>An input, latch, output, bad state or constraint: the letter of its kind in the symbol table, and its literal.</summary>
internal sealed record AigerItem(char Kind, int Position, long Literal, int Offset)
{
    public string? Name { get; set; }

    public long Next { get; init; }

    /// <summary>A latch's value at the start, or null if it has none.</summary>
    public bool? Reset { get; init; }
}

/// <summary>The contents of an AIGER 1.9 file, binary or ASCII.</summary>
internal sealed class AigerFile
{
    private const string Kinds = "ilobc";

    private readonly AigerScanner scanner;
    private readonly bool isBinary;
    private readonly long highestLiteral;

    private AigerFile(NetlistFile file, bool isBinary)
    {
        (File, this.isBinary, scanner) = (file, isBinary, new AigerScanner(file, isBinary));
        var header = ReadHeader();
        highestLiteral = (2 * header[0]) + 1;
        for (var kind = 0; kind < Kinds.Length; kind++)
        {
            var count = header[kind < 3 ? kind + 1 : kind + 2];
            for (var position = 0; position < count; position++)
            {
                Items[kind].Add(ReadItem(Kinds[kind], position));
            }
        }
        for (var gate = 0; gate < header[4]; gate++)
        {
            Ands.Add(isBinary ? ReadPackedAnd(2 * (header[1] + header[2] + gate + 1)) : ReadAnd());
        }
        ReadSymbols();
    }

    public NetlistFile File { get; }

    /// <summary>The inputs, latches, outputs, bad states and constraints.</summary>
    public List<AigerItem>[] Items { get; } = [[], [], [], [], []];

    public List<(long Output, long Left, long Right, int Offset)> Ands { get; } = [];

    public static AigerFile Read(string path) => NetlistFile.ReadBytes(path) is var bytes && bytes.Span.StartsWith("aig "u8)
        ? new AigerFile(new NetlistFile(path, bytes), isBinary: true)
        : new AigerFile(NetlistFile.Of(path, bytes), isBinary: false);

    private long[] ReadHeader()
    {
        var line = scanner.Line();
        while (string.IsNullOrWhiteSpace(line) && scanner.BytesLeft > 0)
        {
            line = scanner.Line();
        }
        if (!isBinary && !line.TrimStart().StartsWith("aag", StringComparison.Ordinal))
        {
            throw scanner.Error("this is not an AIGER file, which begins with aag or aig");
        }
        long[] header = [.. scanner.NumbersOf(line.TrimStart()[3..], "the rest of the header", 5, 9), 0, 0, 0, 0];
        var (highest, inputs, latches, outputs, ands) = (header[0], header[1], header[2], header[3], header[4]);
        if (header[7] + header[8] > 0)
        {
            throw scanner.Error("justice and fairness properties cannot be read", "only bad states and invariant constraints can");
        }
        if (isBinary ? highest != inputs + latches + ands : highest < inputs + latches + ands)
        {
            throw scanner.Error("the highest variable in the header does not agree with its counts of inputs, latches and gates");
        }
        if (2 * (latches + outputs + ands + header[5] + header[6] + (isBinary ? 0 : inputs)) > scanner.BytesLeft + 1)
        {
            throw scanner.Error("the header promises more than the file holds: it is damaged, or was cut short");
        }
        return inputs > Limits.DeclaredBits ? throw File[0].Limit($"an AIGER file may have {Limits.DeclaredBits:N0} inputs") : header;
    }

    private AigerItem ReadItem(char kind, int position)
    {
        var implied = 2L * (Items[0].Count + Items[1].Count + 1);
        if (kind == 'i' && isBinary)
        {
            return new AigerItem(kind, position, implied, 0);
        }
        if (kind != 'l')
        {
            return new AigerItem(kind, position, Checked(scanner.Numbers(kind == 'i' ? "an input" : "an output or property", 1, 1))[0], scanner.Offset);
        }
        long[] latch = isBinary ? [implied, .. Checked(scanner.Numbers("a latch", 1, 2)), 0] : [.. Checked(scanner.Numbers("a latch", 2, 3)), 0];
        return latch[2] > 1 && latch[2] != latch[0]
            ? throw scanner.Error("a latch's reset value must be 0, 1 or its own literal")
            : new AigerItem(kind, position, latch[0], scanner.Offset) { Next = latch[1], Reset = latch[2] > 1 ? null : latch[2] == 1 };
    }

    private List<long> Checked(List<long> literals) =>
        literals.Max() <= highestLiteral ? literals : throw scanner.Error($"the literal {literals.Max()} is past the highest variable in the header");

    private (long, long, long, int) ReadAnd()
    {
        var literals = Checked(scanner.Numbers("a gate", 3, 3));
        return (literals[0], literals[1], literals[2], scanner.Offset);
    }

    private (long, long, long, int) ReadPackedAnd(long output)
    {
        var left = output - scanner.Packed();
        var right = left - scanner.Packed();
        return left < output && right >= 0 ? (output, left, right, 0) : throw scanner.Error("a gate reads a literal that does not come before it");
    }

    private void ReadSymbols()
    {
        while (scanner.BytesLeft > 0 && scanner.Line().Trim() is var line && !IsComment(line))
        {
            if (line.Length == 0)
            {
                continue;
            }
            var words = line[1..].Split([' ', '\t'], 2, StringSplitOptions.TrimEntries);
            var kind = Kinds.IndexOf(line[0]);
            if (kind < 0 || words.Length < 2 || !uint.TryParse(words[0], out var position) || position >= Items[kind].Count)
            {
                throw scanner.Error("this is neither a symbol for something that the header counts, nor the c that starts the comments");
            }
            var item = Items[kind][(int)position];
            item.Name = item.Name is null ? words[1] : throw scanner.Error($"{item.Kind}{position} has two symbols");
        }

        // ABC puts its binary extensions straight after the c.
        static bool IsComment(string line) => line is ['c'] or ['c', < '0' or > '9', ..];
    }
}
