using Fl.Compiler.Syntax;
using Fl.Runtime.Printing;

namespace Fl.Compiler.Types;

/// <summary>Types a string literal that stands where a format is expected.</summary>
internal static class Formats
{
    public static FlType TypeOf(StringExpr format, StatementText text)
    {
        try
        {
            var values = TextFormat.Read(format.Value).SkipLast(1).Select(TypeOf).DefaultIfEmpty(FlType.Void);
            return new NamedType(TypeName.Format, [values.Reverse().Aggregate((rest, value) => FlType.Pair(value, rest))]);
        }
        catch (FormatException fault)
        {
            throw Messages.BadFormat(text.Locate(format.Span), fault.Message);
        }
    }

    private static FlType TypeOf(FormatField field) => field.Conversion switch { 's' => FlType.String, 'B' => FlType.Bool, _ => FlType.Int };
}
