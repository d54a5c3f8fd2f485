using System.Text;
using Fl.Runtime.Failures;

namespace Fl.Runtime.Limits;

/// <summary>Stops a text that is made from an endless list.</summary>
internal static class TextLimit
{
    private const int MaxLength = 100_000_000;

    public static void Check(StringBuilder text)
    {
        if (text.Length > MaxLength)
        {
            throw Failure.Limit($"the text would be longer than the limit of {MaxLength:N0} characters", null, "is the list endless?");
        }
    }
}
