namespace Fl.Benchmarks;

/// <summary>
/// Berkeley HardFloat's adder against fp_add, with every mode and the flags.
/// The variable HARDFLOAT names a checkout of bsg-external/HardFloat at bf579553.
/// </summary>
internal sealed class HardFloat : Benchmark
{
    private const string Sticky = "(|far_mainAlignedSigSmaller[2:0])", FaultySticky = "(|far_mainAlignedSigSmaller[2:1])";

    public override string Name => "hardfloat";

    public override string Run(Bench bench)
    {
        if (Environment.GetEnvironmentVariable("HARDFLOAT") is not { } checkout || Bench.Shared("designs/hf_add.v") is not { } wrapper)
        {
            return "skipped: it needs ../shared/designs, Yosys, and a checkout named by HARDFLOAT";
        }
        var source = Path.GetFullPath(Path.Combine(checkout, "source"));
        string[] others = ["fNToRecFN", "recFNToFN", "isSigNaNRecFN", "HardFloat_primitives", "HardFloat_rawFN"];
        string[] files = [$"+incdir+{source}", $"+incdir+{source}/RISCV", wrapper, .. others.Select(name => $"{source}/{name}.v")];
        var adder = File.ReadAllText(Path.Combine(source, "addRecFN.v"));
        var spec = bench.Write("spec.fl", File.ReadAllText("tests/Fl.Benchmarks/Specs/hardfloat.fl"));
        bench.Write("hardfloat.f", string.Join('\n', [.. files, bench.Write("adder.v", adder)]));
        var (single, twice) = (bench.Flc(null, 1, spec, "--strict", "--", "single"), bench.Flc(null, 1, spec, "--strict", "--", "double"));

        bench.Write("adder.v", adder.Replace(Sticky, FaultySticky, StringComparison.Ordinal));
        using var faulty = bench.Converse(spec, "--set", "NOTIFY-CHECK-FAILURES=FALSE", "--", "single");
        faulty.BeginErrorReadLine();
        var failures = faulty.StandardOutput.ReadToEnd().Split('\n').Count(line => line.StartsWith("FAIL", StringComparison.Ordinal));
        return failures == 0
            ? throw new InvalidOperationException("a fault in the sticky bit was not found")
            : $"single {single} (at most 20 s); double {twice} (at most 300 s, 4096 MB); a fault in the sticky bit fails {failures} cases";
    }
}
