namespace Fl.Circuits.Verilog;

/// <summary>What a declaration says of a memory.</summary>
/// <param name="Keyword">The start of the declaration, if it is in the present text and an attribute may go there.</param>
/// <param name="IsSplit">Whether Yosys turns it into separate registers.</param>
/// <param name="Word">The range of a word, if it has one.</param>
internal sealed record VerilogMemory(int? Keyword, bool IsSplit, List<(string Left, string Right)> Dimensions, (string Left, string Right)? Word)
{
    public bool HasPlainWords => Word is null or (_, "0");

    public bool HasRisingWords => Word is var (left, right) && !HasPlainWords
        && int.TryParse(left, out var first) && (int.TryParse(right, out var last) ? first < last : first <= 1);
}

/// <summary>Finds the memories that names stand for. A name means what it was last declared as.</summary>
internal sealed class VerilogMemories(IReadOnlySet<string> split)
{
    // These outlast a file, since a package may declare them.
    private readonly Dictionary<string, VerilogMemory> shapes = [];
    private readonly HashSet<string> types = [];

    /// <summary>The names of the memories that are not known to be split.</summary>
    public HashSet<string> Whole { get; } = [];

    /// <summary>The tokens that name a memory and go on to select from it.</summary>
    public Dictionary<int, VerilogMemory> Uses(VerilogTokens text)
    {
        var (uses, keywords) = (new Dictionary<int, VerilogMemory>(), new Dictionary<int, int>());
        for (var at = 0; at < text.Count; at++)
        {
            if (keywords.TryGetValue(at, out var keyword))
            {
                Declare(text, keyword, at);
            }
            else if (text[at] == "typedef")
            {
                types.UnionWith(text.DeclaredNames(at).Select(name => text[name]));
            }
            else if (text[at] is "input" or "output" or "wire" or "reg" or "logic" || text.IsIntegerType(at)
                || (types.Contains(text[at]) && text.IsName(at + 1)))
            {
                foreach (var name in text.DeclaredNames(at))
                {
                    keywords.TryAdd(name, at);
                }
            }
            else if (text[at - 1] != "." && (text[at + 1] == "[" || text[at - 1] == "(")
                && shapes.GetValueOrDefault(text[at]) is { Dimensions.Count: > 0 } memory)
            {
                MendBound(text, at, memory);
                if (text[at + 1] == "[")
                {
                    uses[at] = memory;
                }
            }
        }
        foreach (var (name, shape) in shapes.ToList())
        {
            shapes[name] = shape with { Keyword = null };
        }
        return uses;
    }

    /// <summary>The bracket that selects part of the word, if a use goes on to that.</summary>
    public static int? PartOfWord(VerilogTokens text, int name, VerilogMemory memory) =>
        memory.Dimensions.Aggregate(name + 1, (at, _) => text[at] == "[" ? text.Skip(at) : at) is var part && text[part] == "[" ? part : null;

    // To $left and $right, Yosys has every dimension of a memory ascend.
    private static void MendBound(VerilogTokens text, int name, VerilogMemory memory)
    {
        if (text[name - 1] != "(" || text[name - 2] is not ("$left" or "$right"))
        {
            return;
        }
        var (at, selects, close) = (name + 1, 0, text.Skip(name - 1) - 1);
        for (; text[at] == "["; at = text.Skip(at))
        {
            selects++;
        }
        var asked = text[at] == "," ? text.Copy(at + 1, close) : "1";
        var isLeft = text[name - 2] == "$left";
        var bounds = memory.Dimensions.Skip(selects).Select((range, index) => $"({asked}) == {index + 1} ? ({(isLeft ? range.Left : range.Right)}) : ");
        text.Wrap(name - 2, close + 1, $" $signed({string.Concat(bounds)}", ")");
    }

    private static IEnumerable<(string, string)> Ranges(VerilogTokens text, int at)
    {
        for (; text[at] == "["; at = text.Skip(at))
        {
            var colon = text.EndOfLabels(at + 1);
            yield return text[colon] == ":" ? (Bound(at + 1, colon), Bound(colon + 1, text.Skip(at) - 1)) : ("0", $"({text.Copy(at + 1, colon)}) - 1");
        }
        string Bound(int first, int end) => text.IsNumber(first, end) ? text[first] : text.Copy(first, end);
    }

    private void Declare(VerilogTokens text, int keyword, int name)
    {
        var (first, type) = (text.DeclaredNames(keyword).First(), (VerilogMemory?)null);
        (string, string)? word = null;
        var isSplit = split.Contains(text[name]);
        for (var at = keyword; at < first; at = text.Skip(at))
        {
            word ??= text[at] == "[" ? Ranges(text, at).First() : null;
            type ??= types.Contains(text[at]) ? shapes.GetValueOrDefault(text[at]) : null;
            isSplit |= text[at] == "wire";
        }

        // An attribute may ask for the split, which Yosys then makes without a word.
        isSplit |= text[keyword - 1] == ")" && Enumerable.Range(keyword - 6, 5).Any(at => text[at] == "mem2reg");
        var takesNoAttribute = text[keyword - 1] is "typedef" or "var" or "automatic" or "const" or "{" || text[keyword] is "input" or "output";
        List<(string, string)> dimensions = [.. Ranges(text, name + 1), .. type?.Dimensions ?? []];
        shapes[text[name]] = new VerilogMemory(takesNoAttribute ? null : keyword, isSplit, dimensions, word ?? type?.Word);
        if (!isSplit && dimensions.Count > 0)
        {
            Whole.Add(text[name]);
        }
    }
}
