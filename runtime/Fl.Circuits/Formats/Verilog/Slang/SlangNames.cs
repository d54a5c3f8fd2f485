using System.Globalization;

namespace Fl.Circuits.Verilog;

/// <summary>
/// Names the bits of a typed variable. A bit's own name has the indices of the unpacked arrays and then its place in the word,
/// on either route. Its members and packed indices give it further names.
/// </summary>
internal static class SlangNames
{
    /// <param name="keepsRange">Whether a word's bits take its declared range. If not, they count from 0 on the right.</param>
    public static string NameOf(string path, SlangType type, long bit, bool keepsRange)
    {
        for (; type.IsUnpacked; type = type.Element!)
        {
            (path, bit) = (Indexed(path, type.IndexAt(bit / type.Element!.Width)), bit % type.Element.Width);
        }
        var index = keepsRange && type.IsVector ? type.IndexAt(bit) : bit;
        return type.Width == 1 && index == 0 ? path : Indexed(path, index);
    }

    public static void AddAliases(string path, SlangType type, int[] nets, bool keepsRange, WordNetlist netlist)
    {
        var (word, dimensions) = (type, 0);
        for (; word.IsUnpacked; dimensions++)
        {
            word = word.Element!;
        }
        if (!word.IsVector)
        {
            netlist.Budget.SpendNames(nets.Length);
            AddParts(path, type, nets, 0, netlist);
        }

        // The older route numbers the words of several dimensions in one run.
        netlist.Budget.SpendNames(dimensions > 1 ? nets.Length : 0);
        for (var bit = 0; dimensions > 1 && bit < nets.Length; bit++)
        {
            var (number, rest) = (0L, (long)bit);
            for (var level = type; level.IsUnpacked; level = level.Element!)
            {
                (number, rest) = ((number * level.Count) + level.IndexAt(rest / level.Element!.Width) - level.Lowest, rest % level.Element.Width);
            }
            netlist.Aliases.Add((NameOf(Indexed(path, number), word, rest, keepsRange), nets[bit]));
        }
    }

    private static string Indexed(string path, long index) => string.Create(CultureInfo.InvariantCulture, $"{path}[{index}]");

    private static void AddParts(string path, SlangType type, int[] nets, long first, WordNetlist netlist)
    {
        if (type.Element is { } element)
        {
            for (var place = type.Count - 1; place >= 0; place--)
            {
                var isScalar = type is { IsVector: true, Left: 0, Right: 0 };
                AddParts(isScalar ? path : Indexed(path, type.IndexAt(place)), element, nets, first + (place * element.Width), netlist);
            }
        }
        else if (type.Members.Count > 0)
        {
            type.Members.ForEach(member => AddParts($"{path}.{member.Name}", member.Type, nets, first + member.Offset, netlist));
        }
        else
        {
            netlist.Aliases.Add((path, nets[first]));
        }
    }
}
