namespace Fl.Benchmarks;

/// <summary>The Voss guide's proof of the AMD2901, and the same specification on 17 copies, most with planted bugs.</summary>
internal sealed class Amd2901 : Benchmark
{
    public override string Name => "amd2901";

    public override string Run(Bench bench)
    {
        if (Bench.Shared("acceptance/formats") is not { } folder)
        {
            return "skipped: ../shared/acceptance/formats is absent";
        }
        Cost Time(string name) => bench.Flc(File.ReadAllText(Path.Combine(folder, $"{name}.out")), 5, Path.Combine(folder, $"{name}.fl"));
        var (proof, copies, empty) = (Time("amd2901"), Time("amd2901-bugs"), bench.EmptyProgram());
        return $"proof {proof} = {proof.Seconds / empty.Seconds:F1} empty programs (at most 8); 17 copies {copies}";
    }
}
