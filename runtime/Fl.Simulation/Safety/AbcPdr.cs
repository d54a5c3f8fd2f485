using System.Globalization;
using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Logic.Sat;

namespace Fl.Simulation.Safety;

/// <summary>Asks ABC's property-directed reachability, and trusts none of it: its invariant is proved again, and its trace replayed.</summary>
internal sealed class AbcPdr(string program, long memoryLimit)
{
    public const string HowToInstall = "install ABC, whose PDR proves what induction cannot: yosys-abc comes with Yosys, and Debian has berkeley-abc";

    private const string Problem = "problem.aig", InvariantFile = "invariant.pla", TraceFile = "trace.cex";

    public static string? Find() => ChildProcess.Find("yosys-abc") ?? ChildProcess.Find("berkeley-abc");

    /// <summary>Whether a wire can become true, as far as ABC finds in so many seconds; and if so, the run.</summary>
    /// <exception cref="UnconfirmedException">ABC's answer is wrong.</exception>
    public (Answer Answer, CycleTrace? Trace) Ask(TransitionSystem system, Wire bad, int seconds, SolverOptions options)
    {
        var (plain, plainBad) = system.Plain(bad);
        var folder = Directory.CreateTempSubdirectory("flc-abc-").FullName;
        try
        {
            using (var file = File.Create(Path.Combine(folder, Problem)))
            {
                AigerExport.Write(file, plain.Network, plainBad, plain.AsLatches(), input => $"n{input}");
            }
            var said = Run(folder, seconds, options.Cancellation);
            if (said.Contains("Property proved", StringComparison.Ordinal))
            {
                Confirm(plain, plainBad, ReadInvariant(plain, LinesOf(folder, InvariantFile)), options);
                return (Answer.Unsatisfiable, null);
            }
            if (said.Contains("was asserted in frame", StringComparison.Ordinal))
            {
                var trace = system.UpTo(bad, ReadTrace(system.Network.Inputs.Count, LinesOf(folder, TraceFile)));
                return (Answer.Satisfiable, trace ?? throw new UnconfirmedException("ABC gave a run in which nothing fails"));
            }
            var lastLine = said.Trim().Split('\n')[^1];
            return said.Contains("UNDECIDED", StringComparison.Ordinal) ? (Answer.Unknown, null) : throw Unusable($"gave no answer: {lastLine}");
        }
        finally
        {
            Directory.Delete(folder, recursive: true);
        }
    }

    private static string[] LinesOf(string folder, string name) => Path.Combine(folder, name) is var path && File.Exists(path) ? File.ReadAllLines(path) : [];

    /// <summary>Each line that counts is "n12@3=1": an input's number, a cycle and a value.</summary>
    private static CycleTrace ReadTrace(int inputs, string[] lines)
    {
        var cycles = new List<bool[]>();
        foreach (var line in lines)
        {
            var parts = line.Trim().Split('@', '=');
            var (input, cycle, value) = parts is [['n', .. var name], var time, var bit] ? (Number(name), Number(time), bit) : (-1, -1, "");
            if (input >= 0 && cycle >= 0)
            {
                while (cycles.Count <= Math.Min(cycle, lines.Length))
                {
                    cycles.Add(new bool[inputs]);
                }
                if (input < inputs && cycle < cycles.Count)
                {
                    cycles[cycle][input] = value == "1";
                }
            }
        }
        return new CycleTrace(cycles);
    }

    private static int Number(string text) => int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var number) ? number : -1;

    /// <summary>A table whose rows are the cubes of states that cannot be reached. A column is called lo and the latch's number, or by its name.</summary>
    private static List<List<(StateBit Bit, bool Value)>> ReadInvariant(TransitionSystem plain, string[] lines)
    {
        var names = Array.Find(lines, line => line.StartsWith(".ilb", StringComparison.Ordinal))?.Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..] ?? [];
        var columns = Array.ConvertAll(names, name => name switch
        {
            ['n', .. var input] => plain.State.ElementAtOrDefault(Number(input) - plain.State[0].Input),
            _ => plain.State.ElementAtOrDefault(Number(name.TrimStart('l', 'o'))),
        } ?? throw new UnconfirmedException("ABC's invariant names a latch that there is not"));
        var rows = lines.Where(line => line is ['0' or '1' or '-', ..]);
        return [.. rows.Select(row => columns.Zip(row).Where(cell => cell.Second != '-').Select(cell => (cell.First, cell.Second == '1')).ToList())];
    }

    /// <summary>Proves that no cube holds at the start, that a cycle enters none, and that outside them the wire is false.</summary>
    private static void Confirm(TransitionSystem plain, Wire bad, List<List<(StateBit Bit, bool Value)>> cubes, SolverOptions options)
    {
        var network = plain.Network;
        var solver = new NetworkSolver(network, options);
        foreach (var cube in cubes)
        {
            solver.Solver.Add([.. cube.Select(literal => solver.Load(plain.WireOf(literal.Bit).NegatedIf(literal.Value)))]);
        }
        var holds = cubes.TrueForAll(cube => cube.Exists(literal => literal.Value))
            && IsImpossible([bad])
            && cubes.TrueForAll(cube => IsImpossible(cube.Select(literal => literal.Bit.Next.NegatedIf(!literal.Value))));
        if (!holds)
        {
            throw new UnconfirmedException("ABC gave an invariant that does not prove the claim");
        }

        bool IsImpossible(IEnumerable<Wire> wires) => solver.Solver.Solve([.. wires.Select(solver.Load)]) == Answer.Unsatisfiable;
    }

    private DiagnosticException Unusable(string cause) => DiagnosticException.Error($"{program} {cause}", hint: HowToInstall);

    private string Run(string folder, int seconds, CancellationToken cancellation)
    {
        var script = $"read {Problem}; pdr -T {seconds} -F 0 -d -I {InvariantFile}; write_cex -n {TraceFile}";
        try
        {
            var result = new ChildProcess(program, ["-s", "-c", script], folder)
            {
                MemoryLimit = memoryLimit,
                TimeLimit = TimeSpan.FromSeconds((4 * seconds) + 30),
                Cancellation = cancellation,
            }.Run();
            return result.Status is null ? "UNDECIDED" : result.Status == 0 ? result.Output : throw Unusable($"ended with status {result.Status}");
        }
        catch (System.ComponentModel.Win32Exception fault)
        {
            throw Unusable($"cannot be started: {fault.Message}");
        }
    }
}
