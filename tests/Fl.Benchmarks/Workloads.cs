namespace Fl.Benchmarks;

/// <summary>FL programs unlike the shared ones, each beside its twin for GHC, whose output it must give, and beside itself with the optimiser off.</summary>
internal sealed class Workloads : Benchmark
{
    private const string BitVectors = """
        load "verification.fl"; load "arithm.fl";
        let a = variable_vector "a" 32; let b = variable_vector "b" 32;
        declare (interleave [a, b]);
        forall (\k. (a add num2bv 32 k add b subtract a) equal (b add num2bv 32 k)) (1 upto 500);
        """;

    public override string Name => "workloads";

    public override string Run(Bench bench)
    {
        var rows = Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Programs"), "*.fl").Order(StringComparer.Ordinal).Select(spec =>
        {
            var name = Path.GetFileNameWithoutExtension(spec);
            bench.Run("ghc", "", 1, "-O2", "-v0", "-outputdir", name, "-o", $"{name}.twin", Path.ChangeExtension(spec, ".hs"));
            var peer = bench.Run($"./{name}.twin", null, 3);
            var own = bench.Flc(peer.Output, 3, spec);
            return (Speed: peer.Seconds / own.Seconds, Text: $"{name}: flc {own}; GHC {peer}; speed {peer.Seconds / own.Seconds:F2}; {AgainstUnoptimised(bench, spec, own)}");
        }).ToList();
        var vectors = bench.Flc("T\n", 3, bench.Write("vectors.fl", BitVectors));
        return $"geometric mean {Math.Exp(rows.Average(row => Math.Log(row.Speed))):F2}\n{string.Join('\n', rows.Select(row => row.Text))}\n"
            + $"bit vectors: flc {vectors}; {AgainstUnoptimised(bench, "vectors.fl", vectors)}";
    }

    private static string AgainstUnoptimised(Bench bench, string spec, Cost own) =>
        $"{bench.Flc(own.Output, 1, spec, "--set", "OPTIMISE=FALSE").Seconds / own.Seconds:F1} times as fast as unoptimised";
}
