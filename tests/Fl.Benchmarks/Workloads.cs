namespace Fl.Benchmarks;

/// <summary>FL programs unlike the shared ones, each beside itself with the optimiser off. Their outputs must agree with a closed form.</summary>
internal sealed class Workloads : Benchmark
{
    private static readonly (string Name, string Output, string Spec)[] Programs =
    [
        ("strings", "5888896\n", """
            letrec digits total [] = total /\ digits total (word : rest) = total seq digits (total + length (explode word)) rest;
            digits 0 (map (\n. implode (rev (explode (int2str n)))) (1 upto 1000000));
            """),
        ("higher-order", "16777216\n", """
            let twice f x = f (f x);
            letrec power 0 f = f /\ power n f = twice (power (n - 1) f);
            letrec count k n total = n = 0 => k total | total seq count k (n - 1) (power 8 (\x. x + 1) total);
            count (\x. x) 65536 0;
            """),
        ("sorting", "T\n", """
            let shuffled = map (\i. i * 7919 % 200003) (0 upto 200002);
            sort (<) shuffled = 0 upto 200002;
            """),
        ("bit-vectors", "T\n", """
            load "verification.fl"; load "arithm.fl";
            let a = variable_vector "a" 32; let b = variable_vector "b" 32;
            declare (interleave [a, b]);
            forall (\k. (a add num2bv 32 k add b subtract a) equal (b add num2bv 32 k)) (1 upto 500);
            """),
    ];

    public override string Name => "workloads";

    public override string Run(Bench bench) => string.Join("; ", Programs.Select(program =>
    {
        var spec = bench.Write($"{program.Name}.fl", program.Spec);
        var (on, off) = (bench.Flc(program.Output, 3, spec), bench.Flc(program.Output, 3, spec, "--set", "OPTIMISE=FALSE"));
        return $"{program.Name} {on}, {off.Seconds / on.Seconds:F1} times as fast as unoptimised";
    }));
}
