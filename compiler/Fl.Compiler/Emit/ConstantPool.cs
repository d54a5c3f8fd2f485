using System.Numerics;
using System.Text;
using Fl.Compiler.Core;
using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Emit;

/// <summary>A unit's constant data, each piece once, in the text that <see cref="Literals"/> reads.</summary>
internal sealed class ConstantPool
{
    private const int LongestDecimalBits = 1 << 14;

    private readonly Dictionary<string, int> entries = [];
    private readonly Dictionary<Term, int> places = [];
    private readonly StringBuilder text = new();

    public bool IsEmpty => entries.Count == 0;

    public string Declaration => $"private static readonly Value[] K = Literals.Read({entries.Count}, {CSharp.String(text.ToString())});";

    public static bool IsSmall(BigInteger value) => value.GetBitLength() <= 61;

    public string Code(Term constant) => constant switch
    {
        Literal { Value: bool truth } => truth ? "Value.True" : "Value.False",
        Construct { Word: Words.Nil } => "Value.Nil",
        Construct { Word: Words.Unit } => "Value.Unit",
        _ => $"K[{Place(constant)}]",
    };

    private int Place(Term constant)
    {
        if (places.TryGetValue(constant, out var place))
        {
            return place;
        }
        var entry = constant switch
        {
            Literal { Value: BigInteger number } when IsSmall(number) => $"i{number} ",

            // Writing decimal digits takes quadratic time.
            Literal { Value: BigInteger number } => number.GetBitLength() <= LongestDecimalBits ? $"b{number} " : $"bx{number:X} ",
            Literal { Value: string letters } => $"s{letters.Length} {letters}",
            Literal { Value: bool truth } => $"c{(truth ? Words.True : Words.False)}   ",
            _ => $"c{((Construct)constant).Word} {Field(constant, 0)} {Field(constant, 1)} ",
        };
        if (entries.TryAdd(entry, entries.Count))
        {
            text.Append(entry);
        }
        return places[constant] = entries[entry];
    }

    private int? Field(Term constant, int index) => index < constant.Children.Length ? Place(constant.Children[index]) : null;
}
