namespace Fl.Simulation.Engine;

/// <summary>A radix sort, a byte at a time: times are small, lists are long, and it needs no generic code compiled at run time.</summary>
internal static class EntryOrder
{
    /// <summary>The indexes of entries, by their start or their end.</summary>
    public static int[] Of(Entry[] entries, bool ends)
    {
        var order = new int[entries.Length];
        long bits = 0;
        var isSorted = true;
        for (var i = 0; i < order.Length; i++)
        {
            order[i] = i;
            bits |= KeyOf(i);
            isSorted &= i == 0 || KeyOf(i - 1) <= KeyOf(i);
        }
        int[] sorted = isSorted ? [] : new int[order.Length];
        for (var shift = 0; !isSorted && shift < 64 && bits >> shift != 0; shift += 8)
        {
            var starts = new int[257];
            for (var entry = 0; entry < order.Length; entry++)
            {
                starts[(byte)(KeyOf(entry) >> shift) + 1]++;
            }
            for (var digit = 1; digit < starts.Length; digit++)
            {
                starts[digit] += starts[digit - 1];
            }
            foreach (var entry in order)
            {
                sorted[starts[(byte)(KeyOf(entry) >> shift)]++] = entry;
            }
            (order, sorted) = (sorted, order);
        }
        return order;

        long KeyOf(int entry) => ends ? entries[entry].To : entries[entry].From;
    }
}
