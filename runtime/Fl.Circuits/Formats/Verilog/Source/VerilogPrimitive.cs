using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>A user-defined primitive, with those of its rows that binary values can match.</summary>
/// <param name="Initial">0, 1 or x.</param>
internal sealed partial record VerilogPrimitive(string Name, int Inputs, bool IsSequential, char Initial, List<TransitionRow> Rows)
{
    private const int MostRows = 5_000;

    /// <summary>One line, which <see cref="Parse"/> reads.</summary>
    public string Text => string.Join(' ', [Name, $"{Inputs}", IsSequential ? $"{Initial}" : "-", .. Rows.Select(row => $"{row.Inputs}{row.State}{row.Next}")]);

    public static VerilogPrimitive Parse(string text)
    {
        var words = text.Split(' ');
        var rows = words[3..].Select(row => new TransitionRow(row[..^2], row[^2], row[^1]));
        return new VerilogPrimitive(words[0], int.Parse(words[1], System.Globalization.CultureInfo.InvariantCulture), words[2] != "-", words[2][0], [.. rows]);
    }

    /// <summary>Reads the definition between <c>primitive</c> and <c>endprimitive</c>.</summary>
    public static VerilogPrimitive Read(VerilogTokens text, int keyword, int end)
    {
        var table = text.Find(keyword, "table", "endprimitive");
        if (text[table] != "table" || text[end - 1] != "endtable")
        {
            throw text.PlaceOf(keyword).Error("a primitive must end with table, its rows, and endtable");
        }
        var inputs = text.Items(keyword + 2).Count - 1;
        if (inputs is < 1 or > TransitionTable.MostInputs)
        {
            var message = $"a primitive may have from 1 to {TransitionTable.MostInputs} inputs";
            throw inputs < 1 ? text.PlaceOf(keyword).Error(message) : text.PlaceOf(keyword).Limit(message);
        }
        var head = Enumerable.Range(keyword, table - keyword).ToList();
        var (first, output) = (text.Items(keyword + 2)[0], head.Find(at => text[at] == "output"));
        if (text[output] != "output" || text[output + (text[output + 1] == "reg" ? 2 : 1)] != text[text.Find(first.First, "=", ",") - 1])
        {
            throw text.PlaceOf(keyword).Error("the first port of a primitive must be its output");
        }
        var primitive = new VerilogPrimitive(text[keyword + 1].TrimStart('\\'), inputs, head.Exists(at => text[at] == "reg"), InitialOf(text, head), []);
        for (var at = table + 1; at < end - 1; at = text.Find(at, ";", "endtable") + 1)
        {
            primitive.AddRow(text, at, text.Find(at, ";", "endtable"));
        }
        return primitive;
    }

    public TransitionTable Table(CancellationToken cancellation) =>
        new(Inputs, Rows, IsSequential, cancellation) { Initial = Initial is '0' or '1' ? Initial == '1' : null };

    private static char InitialOf(VerilogTokens text, List<int> head)
    {
        var sign = head.Find(at => text[at] == "=");
        var value = text[sign] == "=" ? text.Copy(sign + 1, text.Find(sign, ";", ",")).Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant() : "1'bx";
        return value is "0" or "1" or "1'b0" or "1'b1" or "1'bx" ? value[^1] : throw text.PlaceOf(sign).Error("a primitive may start as 0, 1 or 1'bx");
    }

    private static bool MayBe(char level, char value) => level == value || level is '?' or 'b';

    /// <summary>A column as <see cref="TransitionRow"/> has it, or x if only an unknown value matches it.</summary>
    private static char Binary(string column) => column switch
    {
        "b" => '?',
        "p" => 'r',
        "n" => 'f',
        ['(', var from, var to, ')'] => (MayBe(from, '0') && MayBe(to, '1'), MayBe(from, '1') && MayBe(to, '0')) switch
        {
            (true, true) => '*',
            (true, false) => 'r',
            (false, true) => 'f',
            _ => 'x',
        },
        _ => column[0],
    };

    private void AddRow(VerilogTokens text, int first, int end)
    {
        var row = Row().Match(text.Copy(first, end).Replace(" ", "", StringComparison.Ordinal).ToLowerInvariant());
        var (edges, next) = (row.Groups["edge"].Captures.Count, row.Groups["next"].Value);
        var fits = row.Groups["state"].Success == IsSequential && (IsSequential ? edges <= 1 : edges == 0 && next != "-");
        if (text[end] != ";" || row.Groups["column"].Captures.Count != Inputs || !fits)
        {
            var form = IsSequential ? "at most one of them an edge, then : STATE : NEXT;" : "each a level, then : OUTPUT;";
            throw text.PlaceOf(first).Error($"a row of \"{Name}\" must have {Inputs} inputs, {form}");
        }
        var columns = string.Concat(row.Groups["column"].Captures.Select(column => Binary(column.Value)));
        var state = IsSequential ? Binary(row.Groups["state"].Value) : '?';
        if (state != 'x' && !columns.Contains('x', StringComparison.Ordinal))
        {
            Rows.Add(Rows.Count < MostRows ? new TransitionRow(columns, state, next[0])
                : throw text.PlaceOf(first).Limit($"a table may have {MostRows:N0} rows"));
        }
    }

    [GeneratedRegex(@"^(?<column>[01x?b]|(?<edge>[rfpn*]|\([01x?b]{2}\)))+(:(?<state>[01x?b]))?:(?<next>[01x-])$", RegexOptions.ExplicitCapture)]
    private static partial Regex Row();
}
