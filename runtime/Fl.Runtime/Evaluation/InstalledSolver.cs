using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Logic.Sat;

namespace Fl.Runtime.Evaluation;

/// <summary>Finds CaDiCaL or Kissat on PATH, for the prover's hardest questions.</summary>
internal static class InstalledSolver
{
    private const int Unknown = 0, Satisfiable = 10, Unsatisfiable = 20;
    private const string Hint = "flc has a solver of its own, which it uses when neither cadical nor kissat is on PATH";

    public static OutsideSolver? Find(long memoryLimit, CancellationToken cancellation)
    {
        var cadical = ChildProcess.Find("cadical");
        if ((cadical ?? ChildProcess.Find("kissat")) is not { } program)
        {
            return null;
        }
        return (problem, proof, conflicts) =>
        {
            var most = Math.Min(conflicts, int.MaxValue);
            string[] limit = cadical is null ? [$"--conflicts={most}"] : ["-c", $"{most}"];
            var solver = new ChildProcess(program, ["--help"], Path.GetDirectoryName(problem)!) { MemoryLimit = memoryLimit, Cancellation = cancellation };

            // Factoring adds variables, by steps that the proof checker does not follow. An older solver would refuse the option.
            string[] plain = Run(solver).Contains("--factor=", StringComparison.Ordinal) ? ["--factor=false"] : [];
            var said = Run(solver with { Arguments = ["-q", "--no-binary", .. plain, .. limit, problem, proof] });

            // One that never answers would be asked for ever. CaDiCaL says that it gave up in a comment.
            var lines = said.Split('\n', StringSplitOptions.TrimEntries);
            var answers = lines.Any(line => line is "s SATISFIABLE" or "s UNSATISFIABLE" or "s UNKNOWN" or "c UNKNOWN");
            return answers ? said : throw DiagnosticException.Error($"{program} gave no answer", hint: Hint);
        };
    }

    private static string Run(ChildProcess solver)
    {
        try
        {
            var result = solver.Run();
            return result.Status is Unknown or Satisfiable or Unsatisfiable
                ? result.Output
                : throw DiagnosticException.Error($"{solver.Program} ended with status {result.Status}: {result.Errors.Split('\n')[0]}", hint: Hint);
        }
        catch (System.ComponentModel.Win32Exception fault)
        {
            throw DiagnosticException.Error($"cannot start {solver.Program}: {fault.Message}", hint: Hint);
        }
    }
}
