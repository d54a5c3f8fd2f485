namespace Fl.Circuits;

/// <summary>The least resistance from any origin to each node, and the least that does not arrive from the same neighbour.</summary>
internal sealed class Distances
{
    private const int Origin = -1, Unreached = -2;

    private readonly double[] best, second;
    private readonly int[] bestFrom;

    public Distances(int count, IEnumerable<int> origins, IEnumerable<(int From, int To, double Resistance)> links)
    {
        (best, second, bestFrom) = (new double[count], new double[count], new int[count]);
        Array.Fill(best, double.PositiveInfinity);
        Array.Fill(second, double.PositiveInfinity);
        Array.Fill(bestFrom, Unreached);
        var leaving = links.Where(link => double.IsFinite(link.Resistance)).ToLookup(link => link.From);
        var queue = new PriorityQueue<(int Node, int From), double>(origins.Select(node => ((node, Origin), 0.0)));
        while (queue.TryDequeue(out var arrival, out var distance))
        {
            var (node, from) = arrival;
            if (bestFrom[node] == Unreached)
            {
                (best[node], bestFrom[node]) = (distance, from);
            }
            else if (bestFrom[node] != from && double.IsInfinity(second[node]))
            {
                second[node] = distance;
            }
            else
            {
                continue;
            }
            foreach (var link in leaving[node].Where(link => link.To != from))
            {
                queue.Enqueue((link.To, node), distance + link.Resistance);
            }
        }
    }

    public double To(int node, int avoiding) => bestFrom[node] == avoiding ? second[node] : best[node];
}
