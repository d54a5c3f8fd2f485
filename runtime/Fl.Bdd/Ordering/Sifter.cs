namespace Fl.Bdd.Ordering;

/// <summary>
/// Rudell's sifting on blocks of neighbouring variables: each block, the most promising first, is tried in other places and left in the
/// best. <see cref="Run"/> works on credit that only shrinking the graph renews, so an order that is good already costs little.
/// <see cref="Refine"/> finds the gains that lie beyond a worse place, and <see cref="Finish"/> takes no short cuts at all.
/// </summary>
internal sealed class Sifter(SwappableGraph graph, Func<int, int> groupOf, long allowance, CancellationToken cancellation)
{
    /// <summary>A block turns back once the graph is this much larger than the best seen. That finds most of the gain cheaply.</summary>
    private const double TimidGrowth = 1.02, BoldGrowth = 1.2, RashGrowth = 2;

    /// <summary>The work granted for each node saved. The high rate is for a large gain on a graph that is still small.</summary>
    private const int HighRate = 200, LowRate = 15, CreditAtHighRate = 8_000_000;

    /// <summary>A thorough round that leaves more than this share of the graph has stalled.</summary>
    private const double LittleGain = 0.9;

    /// <summary>Nodes times variables, below which a pass takes a fraction of a second, and a tenth of one.</summary>
    private const long SmallPass = 8_000_000, TinyPass = 2_000_000;

    /// <summary>How many stalled rounds <see cref="Finish"/> follows with another.</summary>
    private const int Retries = 2;

    private static readonly int[] ShortRuns = [2, 4];

    private static readonly int[][] Spans = [[1, 2, 4, 8], [12, 6, 3, 1]];

    private readonly long firstSize = graph.Size;
    private List<Block> blocks = [];

    private long Saved => firstSize - graph.Size;

    private bool HasCredit => graph.Work < allowance + Math.Min(Saved * (Saved * 3 > firstSize ? HighRate : LowRate), CreditAtHighRate + (Saved * LowRate));

    /// <summary>Sifts while it pays. Neighbours of one group stay together, and after the first pass so do symmetric ones.</summary>
    public void Run()
    {
        for (var pass = 0; HasCredit; pass++)
        {
            var before = graph.Size;
            var bySymmetry = pass % 2 == 1;
            FormBlocks(position => bySymmetry && graph.AreSymmetric(position));
            foreach (var block in MostPromisingFirst().TakeWhile(_ => HasCredit))
            {
                Sift(block, pass < 2 ? TimidGrowth : BoldGrowth, triesBothWays: false);
            }
            // The bold pass is for when the timid ones have found little.
            if (graph.Size >= before * 0.9 && (pass > 1 || (pass == 1 && graph.Size < firstSize / 2)))
            {
                return;
            }
        }
    }

    /// <summary>
    /// Sifts single variables both ways, and then runs of neighbours, which can go where none of them would alone.
    /// Runs seldom repay their work, so they are tried only on a small graph, and a smaller one still if single variables gained little.
    /// </summary>
    public void Refine()
    {
        var lastWork = graph.Work + allowance;
        for (var (round, before) = (0, long.MaxValue); graph.Work < lastWork && graph.Size < before * LittleGain; round++)
        {
            before = graph.Size;
            SiftRuns(span: 1, round, BoldGrowth, lastWork);
            var triesRuns = graph.Size * graph.Order.Length < (graph.Size < before * LittleGain ? TinyPass : TinyPass / 4);
            foreach (var span in triesRuns ? ShortRuns : [])
            {
                SiftRuns(span, round, BoldGrowth, lastWork);
            }
        }
    }

    /// <summary>Sifts variables and runs until a round gains little. A small graph then gets more, with other runs that climb higher.</summary>
    public void Finish()
    {
        for (int round = 0, stalls = 0; stalls <= (graph.Size * graph.Order.Length < SmallPass ? Retries : 0); round++)
        {
            var before = graph.Size;
            foreach (var span in Spans[stalls % Spans.Length])
            {
                SiftRuns(span, round, stalls == 0 ? BoldGrowth : RashGrowth, long.MaxValue);
            }
            stalls += graph.Size >= before * LittleGain ? 1 : 0;
        }
    }

    private void SiftRuns(int span, int round, double mostGrowth, long lastWork)
    {
        FormBlocks(position => (position + 1 + (round * span / 2)) % span != 0);
        foreach (var block in blocks.OrderByDescending(block => block.Width).ToList().TakeWhile(_ => graph.Work < lastWork))
        {
            Sift(block, mostGrowth, triesBothWays: true);
        }
    }

    private void FormBlocks(Func<int, bool> joinsNext)
    {
        bool JoinsNext(int position) => groupOf(graph.Order[position]) == groupOf(graph.Order[position + 1]) || joinsNext(position);

        blocks = [];
        for (var position = 0; position < graph.Order.Length; position++)
        {
            if (position == 0 || !JoinsNext(position - 1))
            {
                blocks.Add(new Block { Place = blocks.Count, Top = position });
            }
            blocks[^1].Length++;
            blocks[^1].Width = Math.Max(blocks[^1].Width, graph.Width(graph.Order[position]));
        }
    }

    // A variable far from its partners widens the graph where it is read, or narrows it. Those between are wide through
    // no fault of theirs, so a block's promise is mostly the step that the graph's outline takes at it.
    private List<Block> MostPromisingFirst()
    {
        var promise = new long[blocks.Count];
        long widestAbove = 0, widestBelow = 0;
        for (int down = 0, up = blocks.Count - 1; up >= 0; down++, up--)
        {
            widestAbove = Math.Max(widestAbove, blocks[down].Width);
            promise[down] += blocks[down].Width + (up == 0 ? 0 : 16 * Math.Max(0, blocks[down + 1].Width - widestAbove));
            promise[up] += 16 * Math.Max(0, blocks[up].Width - widestBelow);
            widestBelow = Math.Max(widestBelow, blocks[up].Width);
        }
        return [.. blocks.OrderByDescending(block => promise[block.Place])];
    }

    private void Sift(Block block, double mostGrowth, bool triesBothWays)
    {
        var (start, best, bestSize) = (block.Place, block.Place, graph.Size);
        var sizeAtStart = graph.Size;
        var nearerEnd = start < blocks.Count / 2 ? -1 : 1;
        foreach (var direction in (ReadOnlySpan<int>)[nearerEnd, -nearerEnd])
        {
            MoveTo(block, start);
            // Going on can shrink only the block itself and its partners that are still ahead.
            long ahead = 0;
            for (var place = start + direction; place >= 0 && place < blocks.Count; place += direction)
            {
                ahead += NodesInteracting(blocks[place], block);
            }
            while (ahead > 0 && graph.Size <= bestSize * mostGrowth && graph.Size - ahead - NodesInteracting(block, block) < bestSize)
            {
                ahead -= NodesInteracting(blocks[block.Place + direction], block);
                MoveTo(block, block.Place + direction);
                if (graph.Size < bestSize)
                {
                    (best, bestSize) = (block.Place, graph.Size);
                }
            }
            // Going back through a place that was much worse is dear, and seldom finds more.
            if (!triesBothWays && bestSize < 0.75 * sizeAtStart)
            {
                break;
            }
        }
        MoveTo(block, best);
    }

    private long NodesInteracting(Block block, Block with)
    {
        long nodes = 0;
        for (var position = block.Top; position < block.Top + block.Length; position++)
        {
            for (var other = with.Top; other < with.Top + with.Length; other++)
            {
                if (graph.Interactions.Between(graph.Order[position], graph.Order[other]))
                {
                    nodes += graph.Width(graph.Order[position]);
                    break;
                }
            }
        }
        return nodes;
    }

    private void MoveTo(Block block, int place)
    {
        while (block.Place != place)
        {
            cancellation.ThrowIfCancellationRequested();
            Exchange(block.Place < place ? block.Place : block.Place - 1);
        }
    }

    private void Exchange(int place)
    {
        Block upper = blocks[place], lower = blocks[place + 1];
        for (var i = 0; i < lower.Length; i++)
        {
            for (var position = lower.Top + i - 1; position >= upper.Top + i; position--)
            {
                graph.Swap(position);
            }
        }
        (blocks[place], blocks[place + 1]) = (lower, upper);
        (lower.Place, upper.Place) = (place, place + 1);
        (lower.Top, upper.Top) = (upper.Top, upper.Top + lower.Length);
    }

    private sealed class Block
    {
        public int Place { get; set; }

        public int Top { get; set; }

        public int Length { get; set; }

        public long Width { get; set; }
    }
}
