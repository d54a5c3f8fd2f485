using System.Text;

namespace Fl.Cli.Starting;

/// <summary>Lists that fill their lines.</summary>
internal static class Filled
{
    private const int Width = 110;

    /// <summary>The items with commas between them, and each further line indented.</summary>
    public static string Join(IEnumerable<string> items, int indent)
    {
        var (text, column) = (new StringBuilder(), indent);
        foreach (var item in items)
        {
            var breaks = text.Length > 0 && column + item.Length > Width;
            text.Append(breaks ? ",\n" + new string(' ', indent) : text.Length > 0 ? ", " : "").Append(item);
            column = (breaks ? indent : column) + item.Length + 2;
        }
        return text.ToString();
    }
}
