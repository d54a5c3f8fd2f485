using System.Text;
using System.Text.RegularExpressions;

namespace Fl.Circuits.Vhdl;

/// <summary>The tokens of any VHDL file, in lower case. Nothing is refused here: GHDL judges the text.</summary>
internal sealed partial class VhdlText
{
    // The usual encoder would put a lookalike for what it lacks, and GHDL would then see other tokens than these.
    private static readonly Encoding Latin1 = Encoding.GetEncoding("latin1", EncoderFallback.ReplacementFallback, DecoderFallback.ReplacementFallback);

    private readonly string text;
    private readonly List<(int Start, int End)> spans = [];
    private readonly List<string> words = [];
    private readonly List<int> lines = [], closers = [];

    public VhdlText(NetlistFile file)
    {
        (File, text) = (file, file.Decode());
        var (open, line) = (new Stack<int>(), 1);
        for (var at = 0; at < text.Length;)
        {
            var length = LengthAt(at);
            var word = text.AsSpan(at, length);
            var isComment = word is ['-', '-', ..] or ['/', '*', ..];
            if (isComment ? PslComment().IsMatch(word) : IsCheck(word))
            {
                FirstCheck ??= new SourceLine(file.Path, line);
            }
            if (!isComment && !char.IsWhiteSpace(word[0]))
            {
                Add(word[0] is '\\' or '"' or '\'' ? word.ToString() : word.ToString().ToLowerInvariant(), at, line, open);
            }
            line += word.Count('\n');
            at += length;
        }
    }

    public NetlistFile File { get; }

    public int Count => words.Count;

    /// <summary>Where it first asserts, assumes, restricts or covers something, in VHDL or in PSL.</summary>
    public SourceLine? FirstCheck { get; }

    public string this[int at] => at >= 0 && at < Count ? words[at] : "";

    public bool IsName(int at) => this[at] is [var first, ..] && (char.IsLetter(first) || first == '\\');

    public SourceLine LineOf(int at) => new(File.Path, lines[at]);

    public Place PlaceOf(int at) => File[spans[at].Start];

    /// <summary>The token after this one, or after the bracket that it opens.</summary>
    public int Skip(int at) => (at < Count ? closers[at] : at) + 1;

    /// <summary>The first of some words outside brackets, or else the bracket that closes around this place, or the end.</summary>
    public int Find(int at, params ReadOnlySpan<string> wanted)
    {
        while (this[at] is not ("" or ")") && !wanted.Contains(this[at]))
        {
            at = Skip(at);
        }
        return at;
    }

    /// <summary>How many things the commas in a bracket separate.</summary>
    public int ItemsIn(int bracket)
    {
        var count = 1;
        for (var at = Find(bracket + 1, ","); this[at] == ","; at = Find(at + 1, ","))
        {
            count++;
        }
        return count;
    }

    /// <summary>Some tokens on one line.</summary>
    public string Copy(int first, int end) => string.Concat(Enumerable.Range(first, Math.Max(0, Math.Min(end, Count) - first))
        .Select(at => at > first && spans[at - 1].End < spans[at].Start ? $" {words[at]}" : words[at]));

    /// <summary>The text with more after some tokens, in the Latin-1 that VHDL is written in. A tab would shift the columns of errors.</summary>
    public byte[] With(IEnumerable<(int Token, string Text)> additions)
    {
        var (result, copied) = (new StringBuilder(), 0);
        foreach (var (token, added) in additions.OrderBy(addition => addition.Token))
        {
            result.Append(text.AsSpan(copied..spans[token].End)).Append(added);
            copied = spans[token].End;
        }
        return Latin1.GetBytes(result.Append(text.AsSpan(copied).TrimEnd('\x1A')).Append('\n').Replace('\t', ' ').ToString());
    }

    private static bool IsCheck(ReadOnlySpan<char> word) => Check().IsMatch(word);

    private void Add(string word, int start, int line, Stack<int> open)
    {
        closers.Add(Count);
        if (word == "(")
        {
            open.Push(Count);
        }
        else if (word == ")" && open.TryPop(out var opener))
        {
            closers[opener] = Count;
        }
        spans.Add((start, start + word.Length));
        lines.Add(line);
        words.Add(word);
    }

    private int LengthAt(int at)
    {
        // In t'('a') the first tick starts no character.
        var isTick = text[at] == '\'' && IsName(Count - 1) && spans[^1].End == at && text.AsSpan(at) is ['\'', '(', '\'', _, '\'', ..];
        var match = Token().EnumerateMatches(text.AsSpan(at));
        return !isTick && match.MoveNext() ? match.Current.Length : 1;
    }

    [GeneratedRegex("""\A(--[^\n\v\f]*|/\*[\s\S]*?(\*/|\z)|\s+|\w+|"[^"\n]*"|'.'|(\\[^\\\n]*\\)+|[:<]=|=>)""", RegexOptions.ExplicitCapture)]
    private static partial Regex Token();

    [GeneratedRegex(@"\A(assert|assume|assume_guarantee|cover|restrict|restrict_guarantee)\z", RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture)]
    private static partial Regex Check();

    [GeneratedRegex(@"\A..\s*psl\b", RegexOptions.IgnoreCase)]
    private static partial Regex PslComment();
}
