using System.Globalization;
using System.Security;
using System.Text;
using System.Xml;

namespace Fl.Simulation.Waveforms;

internal enum Ink { Black, Grey, Faint, Red }

/// <summary>Pages to draw on, in points from the top left, with text in a font of fixed width.</summary>
internal abstract class Canvas
{
    public const double FontSize = 8, LetterWidth = 0.6 * FontSize;

    public abstract double Width { get; }

    /// <summary>The most that a page can hold.</summary>
    public abstract double Height { get; }

    public abstract void BeginPage(double usedHeight);

    public abstract void EndPage();

    public abstract void Box(double x, double y, double width, double height, Ink ink);

    public abstract void Text(double x, double y, string text, Ink ink);

    public virtual void Finish()
    {
    }

    protected static string Number(double value) => value.ToString("0.##", CultureInfo.InvariantCulture);
}

/// <summary>One page, as tall as it needs to be.</summary>
internal sealed class SvgCanvas(TextWriter output) : Canvas
{
    public override double Width => 900;

    public override double Height => int.MaxValue;

    public override void BeginPage(double usedHeight)
    {
        var size = $"width=\"{Number(Width)}pt\" height=\"{Number(usedHeight)}pt\" viewBox=\"0 0 {Number(Width)} {Number(usedHeight)}\"";
        output.WriteLine($"""<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="monospace" font-size="{FontSize}" xml:space="preserve">""");
        output.WriteLine("""<rect width="100%" height="100%" fill="white"/>""");
    }

    public override void EndPage() => output.WriteLine("</svg>");

    public override void Box(double x, double y, double width, double height, Ink ink) =>
        output.WriteLine($"""<rect x="{Number(x)}" y="{Number(y)}" width="{Number(width)}" height="{Number(height)}" fill="{Colour(ink)}"/>""");

    public override void Text(double x, double y, string text, Ink ink)
    {
        var legal = string.Concat(text.EnumerateRunes().Select(rune => !rune.IsBmp || XmlConvert.IsXmlChar((char)rune.Value) ? rune.ToString() : "\uFFFD"));
        output.WriteLine($"""<text x="{Number(x)}" y="{Number(y)}" fill="{Colour(ink)}">{SecurityElement.Escape(legal)}</text>""");
    }

    private static string Colour(Ink ink) => ink switch { Ink.Black => "black", Ink.Grey => "#c4c4c4", Ink.Faint => "#e8e8e8", _ => "#d11" };
}

/// <summary>Pages that fit both A4 and letter paper. Text is Latin-1, and any other character is shown by its code.</summary>
internal sealed class PostScriptCanvas(TextWriter output, bool landscape) : Canvas
{
    private const int Short = 595, Long = 792;

    private int pages;

    public override double Width => landscape ? Long : Short;

    public override double Height => landscape ? Short : Long;

    public override void BeginPage(double usedHeight)
    {
        if (pages++ == 0)
        {
            output.WriteLine($"""
                %!PS-Adobe-3.0
                %%BoundingBox: 0 0 {Short} {Long}
                %%Orientation: {(landscape ? "Landscape" : "Portrait")}
                %%Pages: (atend)
                %%EndComments
                """);
            output.WriteLine("""
                %%BeginProlog
                /Courier findfont dup length dict copy dup /FID undef dup /Encoding ISOLatin1Encoding put /Latin exch definefont pop
                /B { setrgbcolor rectfill } bind def
                /T { setrgbcolor moveto show } bind def
                %%EndProlog
                """);
        }
        output.WriteLine($"%%Page: {pages} {pages}\nsave {(landscape ? $"{Short} 0 translate 90 rotate " : "")}/Latin findfont {FontSize} scalefont setfont");
    }

    public override void EndPage() => output.WriteLine("restore showpage");

    public override void Finish() => output.WriteLine($"%%Trailer\n%%Pages: {pages}\n%%EOF");

    public override void Box(double x, double y, double width, double height, Ink ink) =>
        output.WriteLine($"{Number(x)} {Number(Height - y - height)} {Number(width)} {Number(height)} {Colour(ink)} B");

    public override void Text(double x, double y, string text, Ink ink)
    {
        var literal = new StringBuilder();
        foreach (var rune in text.EnumerateRunes())
        {
            literal.Append(rune.Value switch
            {
                '(' or ')' or '\\' => $"\\{rune}",
                >= ' ' and <= '~' => rune.ToString(),
                >= 0xA0 and <= 0xFF => $"\\{Convert.ToString(rune.Value, 8)}",
                _ => $"<U+{rune.Value:X4}>",
            });
        }
        output.WriteLine($"({literal}) {Number(x)} {Number(Height - y)} {Colour(ink)} T");
    }

    private static string Colour(Ink ink) => ink switch { Ink.Black => "0 0 0", Ink.Grey => ".77 .77 .77", Ink.Faint => ".91 .91 .91", _ => ".82 .07 .07" };
}
