namespace Fl.Benchmarks;

/// <summary>What dynamic ordering costs a good order, and how quickly it mends the worst.</summary>
internal sealed class Reordering : Benchmark
{
    public override string Name => "reordering";

    public override string Run(Bench bench)
    {
        var ram = Path.GetFullPath("samples/ram/spec.fl");
        var (on, off) = (bench.Flc(null, 5, ram), bench.Flc(null, 5, ram, "--set", "DYNAMIC-ORDERING=FALSE"));
        var (worst, best) = (Adder("a @ b"), Adder("interleave [a, b]"));
        return $"RAM sample {on}, {on.Seconds / off.Seconds:F2} times the run without | 64-bit adder in the worst order {worst}, {worst.Seconds / best.Seconds:F2} times the best";

        Cost Adder(string order) => bench.Flc("PASS sum\n", 5, "-I", Path.GetFullPath("samples/adder"), bench.Write("order.fl", $"""
            load "verification.fl"; load "arithm.fl";
            let bus name = map (\i. name ^ "[" ^ int2str i ^ "]") (63 downto 0);
            let a = variable_vector "a" 64; let b = variable_vector "b" 64;
            declare ({order});
            let operands = bus "a" isv a and bus "b" isv b and "cin" is F;
            check "sum" (FSM "" (load_circuit "-top adder" "adder.exlif") (operands for 1) (bus "sum" isv a add b for 1) []);
            """));
    }
}
