namespace Fl.Benchmarks;

/// <summary>How long a user waits for a short spec, in starts of an empty .NET program.</summary>
internal sealed class Startup : Benchmark
{
    public override string Name => "startup";

    /// <summary>A spec in which every line is used. It prints its version first.</summary>
    public static string TwoHundredLines(int version) => $"load \"verification.fl\"; load \"arithm.fl\"; {version};\n" + string.Concat(Enumerable.Range(0, 25).Select(i => $"""
        // Part {i}
        let bus{i} name = map (\b. name ^ "{i}[" ^ int2str b ^ "]") (3 downto 0);
        let data{i} = variable_vector "d{i}_" 4;
        let drive{i} t v = bus{i} "in" isv v from t to t + 1 and "clk" is T for t + {i + 1};
        letrec weight{i} [] = {i}
            /\ weight{i} ((g, n, v, s, e) : rest) = e - s + weight{i} rest;
        check "part {i}" ((weight{i} (drive{i} 2 data{i}) > 0)
            AND increment data{i} equal (data{i} add num2bv 4 1));

        """));

    /// <summary>The seconds to compile and run a version of long.fl that the cache has not seen.</summary>
    public static double Cold(Bench bench) => Enumerable.Range(1, 5).Min(version => bench.Run(bench.FlcPath, null, 1, bench.Write("long.fl", TwoHundredLines(version))).Seconds);

    public override string Run(Bench bench)
    {
        bench.Write("and.blif", ".model and\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n");
        var circuit = bench.Flc("PASS and\n", 20, bench.Write("circuit.fl", """
            load "verification.fl";
            let p = variable "p"; let q = variable "q";
            check "and" (FSM "" (load_exe "and.blif") (["a", "b"] isv [p, q] for 1) ("y" is (p AND q) for 1) []);
            """)).Seconds;
        var (line, empty, cold) = (bench.Flc("2\n", 20, bench.Write("line.fl", "1 + 1;")).Seconds, bench.EmptyProgram().Seconds, Cold(bench));
        var warm = bench.Run(bench.FlcPath, null, 10, "long.fl").Seconds;
        return $"an empty program {empty:F3} s; cache hit on one line {line / empty:F2}, with a circuit {circuit / empty:F2} (at most 1.6), on 200 lines {warm / empty:F1}; cold compile of 200 lines {cold / empty:F1} (at most 13)";
    }
}
