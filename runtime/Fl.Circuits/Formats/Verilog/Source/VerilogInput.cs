using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>A text that the preprocessor is part of the way through: a file, or the expansion of a macro within one.</summary>
internal sealed partial class VerilogInput
{
    private readonly string text;
    private int at, start, shown;

    public VerilogInput(NetlistFile file, VerilogInput? outer) => (text, File, Outer, Source, Depth) = (file.Decode(), file, outer, this, outer?.Depth ?? 0);

    public VerilogInput(string expansion, VerilogInput outer) =>
        (text, File, Outer, Source, Depth) = (expansion, outer.File, outer, outer.Source, outer.Depth + 1);

    public NetlistFile File { get; }

    public VerilogInput? Outer { get; }

    /// <summary>The innermost file, which is this unless this is an expansion.</summary>
    public VerilogInput Source { get; }

    /// <summary>How many macros are being expanded.</summary>
    public int Depth { get; }

    /// <summary>The line that the output has reached.</summary>
    public int Line { get; private set; } = 1;

    public bool IsAtEnd => at == text.Length;

    /// <summary>Where the file has the directive, the macro or the text that is being read.</summary>
    public Place Place => File[Source.start];

    /// <summary>Starts on the next thing: a directive, a comment, a string, or a run of text that means nothing to the preprocessor.</summary>
    public string NextRun()
    {
        start = at;
        var run = Run().EnumerateMatches(text.AsSpan(at));
        return run.MoveNext() ? text[at..(at += run.Current.Length)] : NextWord();
    }

    public string NextWord()
    {
        var word = Word().EnumerateMatches(text.AsSpan(at));
        return word.MoveNext() ? text[at..(at += word.Current.Length)] : "";
    }

    /// <summary>Counts the line ends that were passed over since the last output, and those in the output that is to follow.</summary>
    public int CatchUp(string output)
    {
        var (passed, isOwn) = (Source.text.AsSpan(Source.shown..Math.Max(Source.shown, Source.start)).Count('\n'), Source == this);
        Source.shown = Math.Max(Source.shown, Source.start + (isOwn && output.Length > 0 ? at - start : 0));
        Source.Line += passed + output.AsSpan().Count('\n');
        return passed;
    }

    [GeneratedRegex("""\A[^`"/\\$\x80-\uFFFF]+""")]
    private static partial Regex Run();

    [GeneratedRegex(""""
        //[^\n\r]*|/\*[\s\S]*?(\*/|\z)|"""|"(?>\\[\s\S]|[^"\\\n])*"|`\\`"|`["`]|\\[ \t]*\n|\\[!-~]+
        |\$readmem[hb]\s*\(\s*"[^"\n]+"|'[sS]?[bodhBODH][0-9a-fA-FxzXZ_?]+|`?[A-Za-z0-9_$]+|[ \t]+|[\s\S]
        """", RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Word();
}
