namespace Fl.Benchmarks;

/// <summary>The comparator and the CAM by the laws, by symmetry and by one simulation, as they grow; and the cost of one symmetry check.</summary>
internal sealed class Composition : Benchmark
{
    private static readonly string[] Proofs = ["by_laws", "by_symmetry", "by_simulation"];
    private static readonly int[] Widths = [64, 256, 1024], Sides = [8, 12, 64], SwappedSides = [64, 128, 256];

    public override string Name => "composition";

    public override string Run(Bench bench)
    {
        var comparators = Widths.Select(width => Row($"comparator {width}", "comparator",
            proof => $"""load "equality.fl"; compares "it" {proof} (comparator {width} (\_. xnor)) {width};"""));
        var cams = Sides.Select(size => Row($"CAM {size} x {size}", "cam-laws",
            proof => $"""load "lookup.fl"; looks_up "it" {proof} (cam {size} {size} (\i. \j. j)) ({size}, {size});"""));
        var symmetries = SwappedSides.Select(size =>
            $"a symmetry of {size * size} comparisons: {(Swaps(size, 6).Seconds - Swaps(size, 1).Seconds) * 1e6 / (5 * size * size):F1} µs each");
        return string.Concat(comparators.Concat(cams).Concat(symmetries).Select(row => "\n  " + row));

        string Row(string title, string sample, Func<string, string> spec) => $"{title}: " + string.Join(" | ", Proofs.Select(proof =>
        {
            try
            {
                return $"{proof} {Time(sample, spec(proof))}";
            }
            catch (InvalidOperationException fault) when (fault.Message.Contains("status 3", StringComparison.Ordinal))
            {
                return $"{proof} exceeds 1 GB or 20 s";
            }
        }));

        // The theorem is about "hit", so the check covers the whole netlist.
        Cost Swaps(int size, int times) => Time("cam-laws", $"""
            load "lookup.fl";
            let thm = steRefl (cam {size} {size} (\i. \j. j)) (Is1 "hit");
            let swaps i = (match 0, match i) : flat (map (\j. [(stored 0 j, stored i j), (same 0 j, same i j)]) (indices {size}));
            check "it" (forall (\i. symReduce (swaps i) thm seq T) (1 upto {times}));
            """);

        Cost Time(string sample, string spec) =>
            bench.Flc("PASS it\n", 1, "--max-memory", "1G", "--timeout", "20", "-I", Path.GetFullPath($"samples/{sample}"), bench.Write("composition.fl", spec));
    }
}
