namespace Fl.Benchmarks;

/// <summary>The whole proof of each switch-level sample, with the generation and loading of its circuit. Run it from the top of the checkout.</summary>
internal sealed class ArraySamples : Benchmark
{
    private static readonly string[] Specs =
    [
        "register-file/spec.fl", "register-file/rtl_spec.fl", "cache-tags/spec.fl", "cam/spec.fl", "btac/spec.fl", "dbat/spec.fl",
        "dbat/plain_spec.fl", "cam/sized.fl -- all 256 32 32", "greater/spec.fl", "stack/spec.fl", "pipeline/spec.fl", "tamarack/spec.fl",
    ];

    public override string Name => "array-samples";

    public override string Run(Bench bench)
    {
        var empty = bench.EmptyProgram();
        return $"an empty program {empty}" + string.Concat(Specs.Select(spec =>
        {
            var words = spec.Split(' ');
            var cost = bench.Flc(null, 2, [Path.GetFullPath(Path.Combine("samples", words[0])), .. words[1..]]);
            return $"\n  {spec,-32} {cost}, {cost.Seconds / empty.Seconds:F0} starts";
        }));
    }
}
