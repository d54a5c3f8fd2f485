using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>
/// Expands macros, conditionals and included files, so that the text that is mended is the text that Yosys parses.
/// Every line keeps its number, by <c>`line</c>. A directive that is not ours, and a macro that is not defined, are left to Yosys.
/// </summary>
/// <param name="revealsHidden">Whether to read what is hidden from synthesis, as a simulator does.</param>
internal sealed partial class VerilogPreprocessor(YosysFolder folder, bool revealsHidden)
{
    private const int DeepestMacros = 100_000, CharactersToAnExpansion = 16, GrowthOfAFile = 16;

    private readonly Dictionary<string, VerilogMacro> macros = Predefined(revealsHidden ? ["YOSYS"] : ["YOSYS", "SYNTHESIS"]);
    private readonly Stack<(Place Place, bool IsActive, bool IsSettled, string Macro)> conditions = [];
    private readonly HashSet<NetlistFile> seen = [];
    private readonly List<NetlistFile> including = [];
    private readonly StringBuilder output = new();
    private VerilogInput input = null!;
    private long allowance = Limits.RepeatedBytes;
    private bool isTranslated;

    /// <summary>The first assertion that is hidden from synthesis, and so from us.</summary>
    public Place? HiddenAssertion { get; private set; }

    private bool IsActive => conditions.Count == 0 || conditions.Peek().IsActive;

    /// <summary>The macros of one file hold in the next.</summary>
    public string Expand(NetlistFile file)
    {
        (output.Length, isTranslated) = (0, true);
        Open(file, null);
        while (including.Count > 0)
        {
            if (input.IsAtEnd)
            {
                Close();
            }
            else
            {
                Read(input.NextRun());
            }
        }
        return conditions.TryPeek(out var open) ? throw open.Place.Error("this has no `endif") : output.ToString();
    }

    /// <summary>The file and line of a place in preprocessed text, as Yosys would give them.</summary>
    public static string LineOf(string text, int offset)
    {
        var mark = LineMark().Match(text, offset);
        var line = long.Parse(mark.Groups["line"].Value, CultureInfo.InvariantCulture);
        return $"{mark.Groups["file"]}:{line + text.AsSpan((mark.Index + mark.Length)..offset).Count('\n')}";
    }

    private static Dictionary<string, VerilogMacro> Predefined(string[] names) => names.ToDictionary(name => name, _ => new VerilogMacro(null, ["1"]));

    private void NoteHiddenAssertion(string run)
    {
        var isHidden = !isTranslated || (!IsActive && conditions.Last(condition => !condition.IsActive).Macro == "SYNTHESIS");
        if (isHidden && !revealsHidden && HiddenAssertion is null && run is not ['/' or '"', ..] && AssertionKeyword().IsMatch(run))
        {
            HiddenAssertion = input.Place;
        }
    }

    private void Read(string word)
    {
        NoteHiddenAssertion(word);
        switch (word)
        {
            case "`ifdef" or "`ifndef":
                var macro = Name(word);
                var holds = macros.ContainsKey(macro) == (word == "`ifdef");
                conditions.Push((input.Place, IsActive && holds, !IsActive || holds, macro));
                break;
            case "`elsif" or "`else" or "`endif":
                var (place, _, isSettled, tested) = conditions.TryPop(out var last) ? last : throw input.Place.Error($"this {word} has no `ifdef");
                if (word != "`endif")
                {
                    var isTaken = (word == "`else" || macros.ContainsKey(Name(word))) && !isSettled;
                    conditions.Push((place, isTaken, isSettled || isTaken, tested));
                }
                break;
            case ['/', '*', ..] when word.Length < 4 || !word.EndsWith("*/", StringComparison.Ordinal):
                throw input.Place.Error("this comment is never closed");
            case var _ when !IsActive:
                break;
            case "`define":
                macros[Name(word)] = VerilogMacro.Read(() => WithImage(input.NextWord()), input.Place);
                break;
            case "`undef":
                macros.Remove(Name(word));
                break;
            case "`undefineall":
                macros.Clear();
                break;
            case "`include":
                Include();
                break;
            case "`\"":
                Write(Quoted());
                break;
            case ['/', '/' or '*', ..] when revealsHidden && VerilogTokens.IsPragma(word):
                Write(" ");
                break;
            case ['/', '/' or '*', ..] when TranslatePattern().Match(word) is { Success: true } comment:
                isTranslated = true;
                Write(word);
                isTranslated = comment.Groups["on"].Success;
                break;
            case [> '\x7F'] when isTranslated:
                throw input.Place.BadCharacter(word[0]);
            case var _ when !TryExpand(word):
                if (word.StartsWith("$readmem", StringComparison.Ordinal))
                {
                    Enumerable.Reverse(including).ToList().ForEach(file => folder.LinkNeighbours(file, input.File));
                }
                Write(WithImage(word));
                break;
        }
    }

    private void Write(string text)
    {
        if (isTranslated)
        {
            output.Append('\n', input.CatchUp(text)).Append(text.Replace('\r', ' '));
        }
    }

    private void Spend(long characters, string what)
    {
        if ((allowance -= characters) < 0)
        {
            throw input.Place.Limit($"macros and included files may add {Limits.RepeatedBytes:N0} characters, and {what} goes past that");
        }
    }

    // The arguments of a macro may follow the expansion that names it.
    private string NextWord()
    {
        while (input.IsAtEnd && input != input.Source)
        {
            input = input.Outer!;
        }
        return WithImage(input.NextWord());
    }

    private string Name(string directive)
    {
        var word = NextWord();
        while (word is [' ' or '\t', ..] or ['/', '*', ..])
        {
            word = NextWord();
        }
        var isName = word is [var first, ..] && (char.IsAsciiLetterOrDigit(first) || first is '_' or '$' or '\\');
        return isName ? word : throw input.Place.Error($"{directive} needs the name of a macro");
    }

    private bool TryExpand(string word)
    {
        if (word is not ['`', .. var name] || !macros.TryGetValue(name, out var macro))
        {
            return word == "``";
        }
        var (text, what) = (new StringBuilder(), $"the macro {word}");
        Spend(CharactersToAnExpansion, what);
        foreach (var part in macro.Expand(word, NextWord, input.Place))
        {
            Spend(part.Length, what);
            text.Append(part);
        }
        input = input.Depth < DeepestMacros ? new VerilogInput(text.ToString(), input)
            : throw input.Place.Limit($"macros may be nested {DeepestMacros:N0} deep; does {word} use itself?");
        return true;
    }

    private string Quoted()
    {
        var text = new StringBuilder();
        for (var word = NextWord(); word != "`\""; word = NextWord())
        {
            text.Append(word is "" or "\n" ? throw input.Place.Error("this `\" is never closed") : word == "`\\`\"" ? "\\\"" : TryExpand(word) ? "" : word);
        }
        return $"\"{text}\"";
    }

    // An image is looked for beside the file that names it, even if the macro that holds the name is used elsewhere.
    private string WithImage(string word) => word.StartsWith("$readmem", StringComparison.Ordinal) && word.Split('"') is [var call, var name, ""]
        && input == input.Source && folder.Find(name, input.File) is { } image ? $"{call}\"{folder.Copy(image)}\"" : word;

    private void Include()
    {
        var word = NextWord();
        while (word is [' ' or '\t', ..] || TryExpand(word))
        {
            word = NextWord();
        }
        if ((word == "`\"" ? Quoted() : word) is not ['"', .. { Length: > 0 } name, '"'])
        {
            throw input.Place.Error("`include needs the name of a file, in quotes");
        }
        if (folder.Find(name, input.File) is not { } file)
        {
            _ = isTranslated ? throw input.Place.Error($"cannot find the included file {name}", "give its folder with -I") : 0;
        }
        else if (including.Count < Limits.Nesting)
        {
            Open(file, input);
        }
        else
        {
            throw including.Contains(file) ? input.Place.Error($"{name} includes itself") : input.Place.Limit($"files may be included {Limits.Nesting} deep");
        }
    }

    private void Open(NetlistFile file, VerilogInput? outer)
    {
        if (seen.Add(file) || outer is null)
        {
            allowance += (long)GrowthOfAFile * file.Bytes.Length;
        }
        else
        {
            // A header with a guard is passed over quickly, and adds nothing.
            var hasGuard = file.Decode().Contains("`if", StringComparison.Ordinal);
            Spend(CharactersToAnExpansion * 8 + (hasGuard ? file.Bytes.Length / GrowthOfAFile : file.Bytes.Length), file.Path);
        }
        including.Add(file);
        input = new VerilogInput(file, outer);
        MarkLine();
    }

    private void Close()
    {
        var isFile = input == input.Source;
        input = input.Outer ?? input;
        if (isFile)
        {
            including.RemoveAt(including.Count - 1);
            MarkLine();
        }
    }

    private void MarkLine()
    {
        if (including.Count > 0)
        {
            output.Append(CultureInfo.InvariantCulture, $"\n`line {input.Source.Line} \"{folder.NameOf(input.File)}\" 0\n");
        }
    }

    [GeneratedRegex(@"\n`line (?<line>[0-9]{1,9}) ""(?<file>[^""\n]*)"".*\n", RegexOptions.RightToLeft)]
    private static partial Regex LineMark();

    [GeneratedRegex(@"\b(assert|assume|cover)\b|`\w*(?i:assert|assume)")]
    private static partial Regex AssertionKeyword();

    [GeneratedRegex(@"\A/[/*]\s*(synopsys|synthesis)\s*translate_(off|(?<on>on))\s*(\*/)?\z")]
    private static partial Regex TranslatePattern();
}
