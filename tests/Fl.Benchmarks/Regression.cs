namespace Fl.Benchmarks;

/// <summary>flc test on 200 small distinct specs, beside a shell loop.</summary>
internal sealed class Regression : Benchmark
{
    public override string Name => "regression";

    public override string Run(Bench bench)
    {
        bench.Write("xor.blif", ".model xor\n.inputs a b\n.outputs y\n.names a b y\n01 1\n10 1\n.end\n");
        for (var i = 0; i < 200; i++)
        {
            bench.Write($"{i}-spec.fl", $"""
                load "verification.fl";
                let p = variable "p{i}"; let q = variable "q{i}";
                let at t spec = spec from t to t + 1;
                check "xor {i}" (FSM "" (load_exe "xor.blif") (at {i} (["a", "b"] isv [p, q])) (at {i} ("y" is (p XOR q))) []);
                """);
        }
        double Loop() => bench.Run("sh", null, 1, "-ec", "for spec in *spec.fl; do \"$0\" $spec; done", bench.FlcPath).Seconds;
        double Test(int rounds, params string[] more) => bench.Run(bench.FlcPath, null, rounds, ["test", ".", "-j", "2", .. more]).Seconds;
        var (coldLoop, warmLoop) = (Loop(), Loop());
        bench.Flc("", 1, "cache", "clear");
        var (cold, warm, changed) = (Test(1), Test(3), Test(5, "--changed"));
        return $"cold {cold:F2} s, {coldLoop / cold:F1} times as fast as a shell loop; warm {warm:F2} s, {warmLoop / warm:F1} times (at least 10 each); "
            + $"--changed {changed:F3} s = {changed / bench.EmptyProgram().Seconds:F1} empty programs (at most 5)";
    }
}
