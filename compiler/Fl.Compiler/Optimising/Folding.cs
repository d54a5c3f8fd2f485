using System.Numerics;
using Fl.Compiler.Core;
using Fl.Compiler.Libraries;

namespace Fl.Compiler.Optimising;

/// <summary>The rewritings of single built-ins.</summary>
internal static class Folding
{
    public static Term Fold(Primitive call, StandardLibrary library) => (call.Builtin.Name, call.Children) switch
    {
        ("quant_thereis", [var variables, If { Else: Literal { Value: false } } and]) => library.Call("and_exists", null, variables, and.Condition, and.Then),
        ("NOT", [Literal { Value: bool truth }]) => new Literal(!truth),
        ("^", [Literal { Value: string a }, Literal { Value: string b }]) when a.Length + b.Length < 200 => new Literal(a + b),
        (var name, [Literal { Value: BigInteger a }, Literal { Value: BigInteger b }])
            when a.GetBitLength() + b.GetBitLength() < 128 && Compute(name, a, b) is { } value => new Literal(value),
        _ => call,
    };

    private static object? Compute(string name, BigInteger a, BigInteger b) => name switch
    {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "/" when a.Sign >= 0 && b.Sign > 0 => a / b,
        "%" when a.Sign >= 0 && b.Sign > 0 => a % b,
        "**" when a == 2 && b >= 0 && b < 128 => BigInteger.One << (int)b,
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        "int_equal" => a == b,
        _ => null,
    };
}
