using System.Numerics;
using Fl.Compiler.Libraries;
using Fl.Compiler.Syntax;
using Fl.Simulation.Explaining;

namespace Fl.Cli.Starting;

/// <summary>Writes a design's names and values as FL, where they stay text and hide nothing.</summary>
internal sealed class FlText(IEnumerable<string> reserved)
{
    private readonly HashSet<string> taken = [.. reserved, .. StandardLibrary.Shared.Libraries.Values.SelectMany(library => library.Values.Keys)];

    public static string Quote(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"").ReplaceLineEndings("\\n")}\"";

    public static string Truth(bool value) => value ? "T" : "F";

    public static string Number(IReadOnlyList<bool> bits)
    {
        var value = bits.Aggregate(BigInteger.Zero, (higher, bit) => (2 * higher) + (bit ? 1 : 0));
        return $"num2bv {bits.Count} {(value < 1000 ? $"{value}" : "0x" + $"{value:x}".TrimStart('0'))}";
    }

    /// <summary>The list of a vector's nodes.</summary>
    public static string Nodes(Bus vector) => vector switch
    {
        { Lowest: 0 } when vector.Bits[^1] == vector.Stem + "[0]" => $"bus {Quote(vector.Stem)} {vector.Bits.Count}",
        { Lowest: 0 } when vector.Bits[^1] == vector.Stem + "0" => $"node_vector {Quote(vector.Stem)} {vector.Bits.Count}",
        _ => $"[{Filled.Join(vector.Bits.Select(Quote), 4)}]",
    };

    /// <summary>An identifier that is like a name, and is not in use.</summary>
    public string Fresh(string name)
    {
        var plain = string.Concat(name.Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_')).Trim('_');
        var identifier = plain.Length > 0 && char.IsAsciiLetter(plain[0]) ? plain : "n" + plain;
        while (Lexer.Tokenize(identifier + " (").First().Kind != TokenKind.Name || !taken.Add(identifier))
        {
            identifier += "'";
        }
        return identifier;
    }
}
