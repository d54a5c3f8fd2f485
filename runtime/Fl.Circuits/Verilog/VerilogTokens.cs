using System.Text;
using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>An assignment: the name that starts its target, its <c>=</c> or <c>&lt;=</c>, and the token after its value.</summary>
internal readonly record struct VerilogAssignment(int Target, int Sign, int End);

/// <summary>The tokens of a Verilog text, before preprocessing, and the text that is to go between them.</summary>
internal sealed partial class VerilogTokens
{
    private readonly string text;
    private readonly List<Range> tokens = [];
    private readonly Dictionary<int, int> closers = [];
    private readonly Dictionary<int, string> before = [], after = [];

    public VerilogTokens(string text)
    {
        this.text = text;
        var open = new Stack<int>();
        foreach (var match in Token().EnumerateMatches(text))
        {
            var word = text.AsSpan(match.Index, match.Length);
            if (word is "(" or "[" or "{")
            {
                open.Push(tokens.Count);
            }
            else if (word is ")" or "]" or "}" && open.TryPop(out var opener))
            {
                closers[opener] = tokens.Count;
            }
            if (word is not ['/', '/' or '*', ..])
            {
                tokens.Add(match.Index..(match.Index + match.Length));
            }
        }
    }

    public int Count => tokens.Count;

    public string this[int at] => at >= 0 && at < Count ? text[tokens[at]] : "";

    public bool IsName(int at) => this[at] is [var first, ..] && (char.IsAsciiLetter(first) || first is '_' or '\\');

    /// <summary>The token after this one, or after the bracket that it opens.</summary>
    public int Skip(int at) => closers.GetValueOrDefault(at, at) + 1;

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

    /// <summary>The first of some words, outside brackets, or else the bracket that closes around this place.</summary>
    public int Find(int at, params ReadOnlySpan<string> words)
    {
        while (this[at] is not ("" or ")" or "]" or "}") && !words.Contains(this[at]))
        {
            at = Skip(at);
        }
        return at;
    }

    /// <summary>The assignments outside brackets, declarations that give a value among them.</summary>
    public IEnumerable<VerilogAssignment> Assignments()
    {
        for (var at = 0; at < Count; at = Skip(at))
        {
            // The text of a macro may be part of an expression, where <= compares.
            if (this[at] == "`define")
            {
                at = EndOfMacro(at);
            }
            else if (IsName(at) && SkipReference(at) is var sign)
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
    public string Copy(int first, int end) =>
        string.Concat(Enumerable.Range(first, end - first).Select(at => text[tokens[at]] + (at + 1 < end && tokens[at].End.Equals(tokens[at + 1].Start) ? "" : " ")));

    /// <summary>Puts text around some tokens, and around all that was put there before.</summary>
    public void Wrap(int first, int end, string opening, string closing = "") =>
        (before[first], after[end - 1]) = (opening + before.GetValueOrDefault(first), $"{after.GetValueOrDefault(end - 1)} {closing}");

    public override string ToString()
    {
        var (result, copied) = (new StringBuilder(), 0);
        foreach (var at in before.Keys.Union(after.Keys).Order())
        {
            result.Append(text.AsSpan(copied..tokens[at].Start)).Append(before.GetValueOrDefault(at)).Append(this[at]).Append(after.GetValueOrDefault(at));
            copied = tokens[at].End.Value;
        }
        return result.Append(text.AsSpan(copied)).ToString();
    }

    private int EndOfMacro(int at)
    {
        while (at + 1 < Count && (this[at] == "\\" || !text.AsSpan(tokens[at].End..tokens[at + 1].Start).Contains('\n')))
        {
            at++;
        }
        return at;
    }

    [GeneratedRegex("""//.*|/\*[\s\S]*?(\*/|\z)|"(?>\\.|[^"\\\n])*"|\\\S+|'[sS]?[bodhBODH]\s*[\w?]+|'[01xzXZ]|`?[\w$]+|[=!]==?|[<>]{2,3}=?|[<>]=|[-+:]:|\*\*|\S""")]
    private static partial Regex Token();
}
