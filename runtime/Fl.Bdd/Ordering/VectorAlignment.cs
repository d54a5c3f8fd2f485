namespace Fl.Bdd.Ordering;

/// <summary>
/// Carries what sifting has learnt over to the variables that are not yet in use. If it has put a3 by b3, a4 by b4
/// and a5 by b5, then a6 belongs by b6, and moving them now costs nothing.
/// </summary>
internal static class VectorAlignment
{
    private const int PairsToConvince = 3;

    /// <summary>Takes and gives an order as a list of present levels. Only idle variables move.</summary>
    public static uint[] Apply(uint[] levels, VariableOrder order, bool[] isBusy)
    {
        var families = Families(levels, order, isBusy);
        long KeyOf(uint level) => order.BitAt(level) is { Vector: >= 0 } bit ? ((long)families[bit.Vector] << 32) + bit.Index : ~(long)level;
        var keys = Array.ConvertAll(levels, KeyOf);
        var relatives = Enumerable.Range(0, levels.Length).ToLookup(place => keys[place]);
        var (aligned, waiting, isPlaced) = (new List<uint>(), new List<int>(), new bool[levels.Length]);
        var lastBusy = long.MinValue;
        for (var place = 0; place < levels.Length; place++)
        {
            if (!isBusy[levels[place]])
            {
                waiting.Add(place);
                continue;
            }
            // Idle variables do not stay between two busy ones that belong together.
            if (keys[place] != lastBusy)
            {
                PlaceWaiting();
            }
            aligned.Add(levels[place]);
            PlaceIdle(lastBusy = keys[place]);
        }
        PlaceWaiting();
        return [.. aligned];

        void PlaceWaiting()
        {
            foreach (var place in waiting.Where(place => !relatives[keys[place]].Any(other => isBusy[levels[other]])))
            {
                PlaceIdle(keys[place]);
            }
            waiting.Clear();
        }

        void PlaceIdle(long key)
        {
            foreach (var place in relatives[key].Where(place => !isBusy[levels[place]] && !isPlaced[place]))
            {
                isPlaced[place] = true;
                aligned.Add(levels[place]);
            }
        }
    }

    /// <summary>By vector, a number that it shares with those whose busy bits lie beside its own.</summary>
    private static int[] Families(uint[] levels, VariableOrder order, bool[] isBusy)
    {
        var families = Enumerable.Range(0, order.VectorCount).ToArray();
        var pairs = new Dictionary<long, int>();
        var last = VectorBit.None;
        foreach (var level in levels)
        {
            if (!isBusy[level])
            {
                continue;
            }
            var bit = order.BitAt(level);
            if (bit.Vector >= 0 && last.Vector >= 0 && bit.Index == last.Index)
            {
                var pair = ((long)Math.Min(bit.Vector, last.Vector) << 32) + Math.Max(bit.Vector, last.Vector);
                if ((pairs[pair] = pairs.GetValueOrDefault(pair) + 1) == PairsToConvince)
                {
                    families.AsSpan().Replace(families[bit.Vector], families[last.Vector]);
                }
            }
            last = bit;
        }
        return families;
    }
}
