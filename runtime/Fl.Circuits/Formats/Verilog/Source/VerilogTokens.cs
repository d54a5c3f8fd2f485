using System.Text;
using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>An assignment: the name that starts its target, its <c>=</c> or <c>&lt;=</c>, and the token after its value.</summary>
internal readonly record struct VerilogAssignment(int Target, int Sign, int End);

/// <summary>The name of a module, the brackets of its parameters and of its ports, and the semicolon after them.</summary>
internal sealed record VerilogHeader(int Name, int? Parameters, int? Ports, int End);

/// <summary>The tokens of a preprocessed Verilog text, and the changes that are to be made to it. No change adds or removes a line.</summary>
internal sealed partial class VerilogTokens
{
    private readonly string text;
    private readonly YosysFolder folder;
    private readonly List<Range> tokens = [];
    private readonly List<string> words = [];
    private readonly Dictionary<int, int> blockEnds = [];
    private readonly Dictionary<int, string> before = [], after = [], renamed = [], replaced = [];

    // For a bracket its partner, and for any other token itself.
    private readonly List<int> partners = [];

    public VerilogTokens(string text, YosysFolder folder)
    {
        var known = new HashSet<string>().GetAlternateLookup<ReadOnlySpan<char>>();
        (this.text, this.folder) = (text, folder);
        var (open, blocks, selects) = (new Stack<int>(), new Stack<int>(), 0);
        foreach (var match in Token().EnumerateMatches(text))
        {
            var word = text.AsSpan(match.Index, match.Length);
            if (word is ['/', '/' or '*', ..] or ['`', 'l', 'i', 'n', 'e', ' ', ..])
            {
                continue;
            }
            if (!known.TryGetValue(word, out var shared))
            {
                known.Set.Add(shared = word.ToString());
            }
            tokens.Add(match.Index..(match.Index + match.Length));
            words.Add(shared);
            partners.Add(Count - 1);
            if (word is "(" or "[" or "{")
            {
                open.Push(Count - 1);
            }
            else if (word is ")" or "]" or "}" && open.TryPop(out var opener))
            {
                (partners[opener], partners[Count - 1]) = (Count - 1, opener);
            }
            else if (word is "begin" or "case" or "casez" or "casex")
            {
                blocks.Push(Count - 1);
            }
            else if (word is "end" or "endcase" && blocks.TryPop(out var block))
            {
                blockEnds[block] = Count - 1;
            }

            // A mended select repeats its index.
            if ((selects = Math.Max(0, selects + word switch { "[" => 1, "]" => -1, _ => 0 })) > Limits.Nesting)
            {
                throw PlaceOf(Count - 1).Limit($"square brackets may be nested {Limits.Nesting} deep");
            }
        }
    }

    private VerilogTokens(VerilogTokens same) =>
        (text, folder, tokens, words, partners, blockEnds) = (same.text, same.folder, same.tokens, same.words, same.partners, same.blockEnds);

    public int Count => tokens.Count;

    /// <summary>The names that are declared as parameters anywhere.</summary>
    public HashSet<string> Parameters => field ??= Declared("parameter", "localparam");

    /// <summary>The names that are only ever declared as signed integers of 32 bits.</summary>
    public HashSet<string> Integers =>
        field ??= [.. Declared("integer", "int", "genvar").Except(Declared("reg", "logic", "bit", "byte", "shortint", "unsigned"))];

    /// <summary>The names that are declared as signed anywhere.</summary>
    public HashSet<string> SignedNames => field ??= Declared("signed", "integer", "int", "byte", "shortint", "longint");

    private List<Match> Pragmas => field ??= Pragma().Matches(text).ToList();

    public string this[int at] => at >= 0 && at < Count ? words[at] : "";

    /// <summary>The file and line of a token, as Yosys would give them.</summary>
    public string LineOf(int at) => VerilogPreprocessor.LineOf(text, tokens[at].Start.Value);

    public Place PlaceOf(int at) => folder.PlaceOf(LineOf(at));

    /// <summary>Whether a token starts the declaration of a port, a net or a variable, and not the type of a constant.</summary>
    public bool DeclaresSignal(int at) => this[at] is "input" or "inout" or "output" or "wire" or "tri" or "reg" or "logic" && !FollowsConstant(at);

    public bool FollowsConstant(int at) => this[at - 1] is "parameter" or "localparam" or "typedef";

    public bool IsIntegerType(int at) => this[at] is "bit" or "integer" or "int" or "byte" or "shortint" or "longint";

    /// <summary>Whether <c>++</c> or <c>--</c> starts here.</summary>
    public bool IsStep(int at) => this[at] is "+" or "-" && this[at + 1] == this[at];

    public bool IsName(int at) => this[at] is [var first, ..] && (char.IsAsciiLetter(first) || first is '_' or '\\');

    public bool IsNumber(int first, int end) => end == first + 1 && this[first] is [>= '0' and <= '9', ..];

    /// <summary>Whether a bracket opens <c>[left:right]</c>, whose ends are constants.</summary>
    public bool IsRange(int bracket) => this[EndOfLabels(bracket + 1)] == ":";

    /// <summary>An expression for the width of <c>[left:right]</c>.</summary>
    public string WidthOfRange(int bracket)
    {
        var colon = EndOfLabels(bracket + 1);
        var (left, right) = (Copy(bracket + 1, colon), Copy(colon + 1, Skip(bracket) - 1));
        return $"((({left}) > ({right}) ? ({left}) - ({right}) : ({right}) - ({left})) + 1)";
    }

    /// <summary>The token after this one, or after the bracket that it opens.</summary>
    public int Skip(int at) => (at >= 0 && at < Count ? Math.Max(at, partners[at]) : at) + 1;

    /// <summary>The bracket that this one closes.</summary>
    public int OpenerOf(int closer) => Math.Min(closer, partners[closer]);

    /// <summary>The token after any attributes that start here.</summary>
    public int SkipAttributes(int at)
    {
        while (this[at] == "(" && this[at + 1] == "*")
        {
            at = Skip(at);
        }
        return at;
    }

    /// <summary>The name that ends just before a token, but for its dimensions.</summary>
    public int NameBefore(int end)
    {
        while (this[end - 1] == "]")
        {
            end = OpenerOf(end - 1);
        }
        return end - 1;
    }

    /// <summary>What the commas in a bracket separate.</summary>
    public List<(int First, int End)> Items(int? bracket)
    {
        var items = new List<(int First, int End)>();
        for (var first = bracket + 1 ?? 0; bracket is { } opener && first < Skip(opener) - 1; first = items[^1].End + 1)
        {
            items.Add((first, Find(first, ",")));
        }
        return items;
    }

    /// <summary>Whether a statement or an item of a module may start here.</summary>
    public bool StartsStatement(int at) =>
        this[at - 1] is "" or ";" or ")" or ":" or "*" or "begin" or "else" or "generate" or "initial" or "default"
        || this[at - 1].StartsWith("end", StringComparison.Ordinal) || this[at - 1].StartsWith("always", StringComparison.Ordinal)
        || (this[at - 2] == ":" && (this[at - 3] == "begin" || this[at - 3].StartsWith("end", StringComparison.Ordinal)));

    /// <summary>The header of the module, the interface or the package that a keyword starts, if it does.</summary>
    public VerilogHeader? HeaderOf(int keyword)
    {
        var name = keyword + (this[keyword + 1] is "automatic" or "static" ? 2 : 1);
        var at = name + 1;
        while (this[at] == "import")
        {
            at = Find(at, ";") + 1;
        }
        int? parameters = this[at] == "#" && this[at + 1] == "(" ? at + 1 : null;
        at = parameters is { } list ? Skip(list) : at;
        int? ports = this[at] == "(" ? at : null;
        at = ports is null ? at : Skip(at);
        return IsName(name) && this[at] == ";" && this[keyword - 1] is not ("extern" or "virtual") ? new VerilogHeader(name, parameters, ports, at) : null;
    }

    /// <summary>The token after a name and its selects and members.</summary>
    public int SkipReference(int name)
    {
        var at = name + 1;
        while (this[at] is "[" or ".")
        {
            at = this[at] == "." ? at + 2 : Skip(at);
        }
        return at;
    }

    /// <summary>The start of the last select or member of a reference.</summary>
    public int LastPart(int name, int end)
    {
        var part = name;
        while (Skip(part) < end)
        {
            part = Skip(part);
        }
        return part;
    }

    /// <summary>The first of some words, outside brackets, or else the bracket that closes around this place.</summary>
    public int Find(int at, params ReadOnlySpan<string> wanted)
    {
        while (this[at] is not ("" or ")" or "]" or "}") && !wanted.Contains(this[at]))
        {
            at = Skip(at);
        }
        return at;
    }

    /// <summary>The first colon that is not part of a conditional, or else the end of the statement or the bracket.</summary>
    public int EndOfLabels(int at)
    {
        for (var conditionals = 0; this[at = Find(at, "?", ":", ";")] is "?" or ":" && (conditionals += this[at] == "?" ? 1 : -1) >= 0;)
        {
            at++;
        }
        return at;
    }

    /// <summary>The token after the statement that starts here.</summary>
    public int EndOfStatement(int at)
    {
        for (var conditions = 0; at < Count && this[at] is not ("endmodule" or "endcase" or "end");)
        {
            conditions += this[at] == "if" || (this[at] is "assert" or "assume" && this[Skip(Find(at, "(", ";"))] != ";") ? 1 : 0;
            var isBlock = blockEnds.TryGetValue(at, out var end);
            var isLast = isBlock || this[at] == ";";
            at = Math.Min(!isBlock ? Skip(at) : this[end] == "end" && this[end + 1] == ":" ? end + 3 : end + 1, Count);
            if (isLast && (this[at] != "else" || --conditions < 0))
            {
                break;
            }
        }
        return at;
    }

    /// <summary>The names in a declaration, given its keyword.</summary>
    public IEnumerable<int> DeclaredNames(int keyword)
    {
        static bool Ends(string word) => word is "" or ";" or ")" or "(" or "input" or "output" or "inout" or "parameter" or "localparam";
        for (var at = keyword + 1; !Ends(this[at]); at = this[at] == "=" ? Find(at, ",", ";") : Skip(at))
        {
            if (IsName(at) && this[at] is not ("signed" or "unsigned" or "reg" or "logic" or "wire") && this[SkipReference(at)] is "," or ";" or "=" or ")")
            {
                yield return at;
            }
        }
    }

    /// <summary>The assignments outside brackets, declarations that give a value among them.</summary>
    public IEnumerable<VerilogAssignment> Assignments()
    {
        for (var at = 0; at < Count; at = Skip(at))
        {
            if (IsName(at) && SkipReference(at) is var sign)
            {
                var end = this[sign] is "=" or "<=" ? Find(sign, ";", ",") : sign;
                if (end > sign)
                {
                    yield return new VerilogAssignment(at, sign, end);
                }
                at = end - 1;
            }
        }
    }

    /// <summary>Some tokens as they were written, on one line.</summary>
    public string Copy(int first, int end) => Joined(first, end, at => this[at]);

    /// <summary>Some tokens with the changes so far, on one line.</summary>
    public string Mended(int first, int end, Func<int, string>? word = null) => Joined(first, end, at => Changed(at, word?.Invoke(at) ?? this[at]));

    /// <summary>Puts text around some tokens, and around all that was put there before.</summary>
    public void Wrap(int first, int end, string opening, string closing = "") =>
        (before[first], after[end - 1]) = (opening + before.GetValueOrDefault(first), $"{after.GetValueOrDefault(end - 1)} {closing}");

    /// <summary>Changes one token, and keeps what is around it.</summary>
    public void Rename(int at, string word) => renamed[at] = word;

    /// <summary>Puts text in the place of some tokens and of all that is done to them, before or after.</summary>
    public void Replace(int first, int end, string replacement)
    {
        for (var at = first; at < end; at++)
        {
            replaced[at] = at == first ? replacement + " " : "";
        }
    }

    /// <summary>Puts text in the place of some tokens, and keeps what is put around them.</summary>
    public void Rewrite(int first, int end, string replacement)
    {
        for (var at = first; at < end; at++)
        {
            renamed[at] = at == first ? $" {replacement} " : "";
        }
    }

    /// <summary>Whether nothing stands between a token and the next.</summary>
    public bool AreAdjacent(int at) => at + 1 < Count && tokens[at].End.Equals(tokens[at + 1].Start);

    /// <summary>The tokens of a fragment, which have no places.</summary>
    public VerilogTokens Reread(string fragment) => new($"\n`line 1 \"assertion\" 0\n{fragment}", folder);

    /// <summary>Whether a comment starts or ends a stretch that is hidden from synthesis.</summary>
    public static bool IsPragma(string comment) => Pragma().IsMatch(comment);

    /// <summary>Whether a comment that only slang obeys hides a token.</summary>
    public bool IsHiddenByPragma(int at) =>
        Pragmas.FindLast(pragma => pragma.Index < tokens[at].Start.Value)?.Groups["off"].Success == true;

    public bool IsReplaced(int at) => replaced.ContainsKey(at);

    /// <summary>The same tokens, with no changes to be made.</summary>
    public VerilogTokens Unchanged() => new(this);

    /// <summary>The tokens of the text once it is changed.</summary>
    public VerilogTokens Applied() => before.Count + renamed.Count + replaced.Count == 0 ? this : new(ToString(), folder);

    public override string ToString()
    {
        var (result, copied) = (new StringBuilder(), 0);
        foreach (var at in before.Keys.Union(after.Keys).Union(renamed.Keys).Union(replaced.Keys).Where(at => at >= 0 && at < Count).Order())
        {
            result.Append(text.AsSpan(copied..tokens[at].Start)).Append(Changed(at, this[at]));
            copied = tokens[at].End.Value;
        }
        return result.Append(text.AsSpan(copied)).ToString();
    }

    private string Changed(int at, string word) =>
        replaced.GetValueOrDefault(at) ?? before.GetValueOrDefault(at) + renamed.GetValueOrDefault(at, word) + after.GetValueOrDefault(at);

    private string Joined(int first, int end, Func<int, string> word) => string.Concat(Enumerable.Range(first, Math.Max(0, Math.Min(end, Count) - first))
        .Select(at => word(at) + (at + 1 < Math.Min(end, Count) && AreAdjacent(at) ? "" : " ")));

    public HashSet<string> Declared(params string[] keywords) =>
        [.. Enumerable.Range(0, Count).Where(at => keywords.Contains(this[at])).SelectMany(DeclaredNames).Select(name => this[name])];

    [GeneratedRegex(@"/[/*]\s*\w+\s+(translate|synthesis)_((?<off>off)|on)\b")]
    private static partial Regex Pragma();

    [GeneratedRegex("""
        //.*|/\*[\s\S]*?(\*/|\z)|`line[ ].*|"(?>\\.|[^"\\\n])*"|\\\S+
        |'[sS]?[bodhBODH][ \t]*[\w?]+|'[01xzXZ]|`?[\w$]+|[=!]==?|[<>]{2,3}=?|[<>]=|[-+:]:|\*\*|\S
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Token();
}
