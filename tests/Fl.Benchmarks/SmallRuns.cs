namespace Fl.Benchmarks;

/// <summary>Many small simulations of one circuit: each bit of the RAM sample keeps its value while the clock is low.</summary>
internal sealed class SmallRuns : Benchmark
{
    private const int Bits = 4096, Rounds = 10;

    public override string Name => "small-runs";

    public override string Run(Bench bench)
    {
        var (few, many) = (Runs(1), Runs(Rounds));
        return $"{Bits * Rounds} runs {many} | {Bits} runs {few} | {(many.Seconds - few.Seconds) * 1e6 / (Bits * (Rounds - 1)):F0} µs a run";

        Cost Runs(int rounds) => bench.Flc("PASS held\n", 3, "-I", Path.GetFullPath("samples/ram"), bench.Write("runs.fl", $"""
            load "verification.fl";
            let ckt = load_circuit "-top ram" "ram.exlif";
            let cell n = implode (map (\weight. "p" ^ int2str (n / weight % 4) ^ "/") [1024, 256, 64, 16]) ^ "dout[" ^ int2str (n % 16) ^ "]";
            let v = variable "v";
            let holds n = FSM "" ckt ("clk" is F for 2 and cell n is v for 1) (cell n is v from 1 to 2) [];
            letrec all_hold n = (n = 0) => T | holds (n % {Bits}) => all_hold (n - 1) | F;
            check "held" (all_hold {Bits * rounds});
            """));
    }
}
