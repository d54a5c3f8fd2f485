namespace Fl.Circuits.Verilog;

/// <summary>A named property or sequence.</summary>
internal sealed record TemporalDeclaration(VerilogTokens Text, int Keyword)
{
    public string Name => Text[Keyword + 1];

    public int? Arguments => Text[Keyword + 2] == "(" ? Keyword + 2 : null;
}

/// <summary>The declarations that only assertions use, each with the block or the module in which it is seen.</summary>
internal sealed class AssertionScopes
{
    private const string DefaultClock = "default clocking", DefaultDisable = "default disable";

    private readonly VerilogTokens text;
    private readonly Dictionary<string, TemporalDeclaration> shared;
    private readonly Dictionary<string, List<(int First, int End, int Keyword)>> declared = [];

    /// <param name="shared">Those of packages and of no module, which later files see too.</param>
    public AssertionScopes(VerilogTokens text, Dictionary<string, TemporalDeclaration> shared)
    {
        (this.text, this.shared) = (text, shared);
        var scopes = new Stack<(int First, int End)>();
        for (var at = 0; at < text.Count; at++)
        {
            while (scopes.TryPeek(out var scope) && at >= scope.End)
            {
                scopes.Pop();
            }
            if (text[at] == "begin")
            {
                scopes.Push((at, text.EndOfStatement(at)));
            }
            else if (text[at] is "module" or "interface" && text.HeaderOf(at) is { } header)
            {
                scopes.Push((at, text.Find(header.End, "end" + text[at])));
            }
            else if (scopes.Count > 0)
            {
                Array.ForEach(NamesAt(at), name => Declare(name, scopes.Peek(), at));
            }
            else if (text[at] is "property" or "sequence" && NamesAt(at) is [var name])
            {
                // Which of two packages is meant is not known here.
                shared[name] = new TemporalDeclaration(text, shared.ContainsKey(name) ? -1 : at);
            }
        }
    }

    public TemporalDeclaration? Declaration(string name, int use) => Find(name, use) is { } keyword
        ? text[keyword] == "clocking" ? null : new TemporalDeclaration(text, keyword)
        : shared.GetValueOrDefault(name) is { Keyword: < 0 } ? throw new UnsupportedAssertionException($"two packages declare {name}")
        : shared.GetValueOrDefault(name);

    /// <summary>The event of a clocking block, or of the default one.</summary>
    public string? Clocking(string? name, int use)
    {
        if (Find(name ?? DefaultClock, use) is not { } keyword || text[keyword] != "clocking")
        {
            return null;
        }
        var sign = text.Find(keyword, "@", ";");
        return text[sign] == ";" ? (name is null ? Clocking(text[keyword + 1], use) : null)
            : text[sign + 1] == "(" ? text.Copy(sign + 2, text.Skip(sign + 1) - 1) : text[sign + 1];
    }

    /// <summary>The tokens of the default <c>disable iff</c>'s condition.</summary>
    public (int First, int End)? Disable(int use) => Find(DefaultDisable, use) is { } keyword ? (keyword + 2, text.Find(keyword, ";")) : null;

    private string[] NamesAt(int at) => text[at] switch
    {
        "disable" when text[at - 1] == "default" && text[at + 1] == "iff" => [DefaultDisable],
        "property" or "sequence" or "clocking" when VerilogAssertions.EndOfDeclaration(text, at) is null => [],
        "clocking" when text[at - 1] == "default" => text.IsName(at + 1) && text[at + 2] != ";" ? [DefaultClock, text[at + 1]] : [DefaultClock],
        "property" or "sequence" or "clocking" => [text[at + 1]],
        _ => [],
    };

    private void Declare(string name, (int First, int End) scope, int keyword)
    {
        declared.TryAdd(name, []);
        declared[name].Add((scope.First, scope.End, keyword));
    }

    private int? Find(string name, int use) => declared.GetValueOrDefault(name, [])
        .Where(scope => scope.First <= use && use < scope.End)
        .OrderByDescending(scope => scope.First)
        .Select(scope => (int?)scope.Keyword)
        .FirstOrDefault();
}
