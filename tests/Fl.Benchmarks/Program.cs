namespace Fl.Benchmarks;

internal static class Program
{
    /// <summary>With this one argument the program does nothing, and so stands for an empty .NET program.</summary>
    public const string Idle = "--idle";

    private static int Main(string[] args) => args is [Idle] ? 0 : Run(args);

    private static int Run(string[] args)
    {
        var all = typeof(Program).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(Benchmark)))
            .Select(type => (Benchmark)Activator.CreateInstance(type)!).OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal).ToList();
        if (args is not [var flc, .. var names] || !File.Exists(flc) || names.Except(all.Select(benchmark => benchmark.Name)).Any())
        {
            Console.Error.WriteLine($"usage: dotnet run --project tests/Fl.Benchmarks -c Release -- DIR/flc [NAME...]\nnames: {string.Join(' ', all.Select(benchmark => benchmark.Name))}");
            return 2;
        }
        var status = 0;
        foreach (var benchmark in all.Where(benchmark => names.Length == 0 || names.Contains(benchmark.Name)))
        {
            using var bench = new Bench(Path.GetFullPath(flc));
            try
            {
                Console.WriteLine($"{benchmark.Name,-18} {benchmark.Run(bench)}");
            }
            catch (InvalidOperationException wrong)
            {
                Console.WriteLine($"{benchmark.Name,-18} WRONG: {wrong.Message}");
                status = 1;
            }
        }
        return status;
    }
}
