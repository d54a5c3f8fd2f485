using System.Globalization;

namespace Fl.Runtime.Failures;

/// <summary>A place in FL text. Generated code holds it as a string constant, which costs nothing until it is needed.</summary>
/// <param name="Function">The definition that the place is in, or nothing in a statement.</param>
/// <param name="Caller">The call that the definition was inlined at.</param>
internal sealed record Site(string File, int Line, int Column, int Length, string Function, Site? Caller = null)
{
    public string Encode() => $"{Line} {Column} {Length} {Function} {File}" + (Caller is null ? "" : "\0" + Caller.Encode());

    public static Site Decode(string text)
    {
        var chain = text.Split('\0', 2);
        var parts = chain[0].Split(' ', 5);
        return new(parts[4], Number(parts[0]), Number(parts[1]), Number(parts[2]), parts[3], chain.Length > 1 ? Decode(chain[1]) : null);
    }

    public Site InlinedAt(Site? call) => this with { Caller = Caller?.InlinedAt(call) ?? call };

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}
