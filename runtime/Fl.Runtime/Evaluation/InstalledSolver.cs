using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Logic.Sat;

namespace Fl.Runtime.Evaluation;

/// <summary>Finds CaDiCaL or Kissat on PATH, for the prover's hardest questions.</summary>
internal static class InstalledSolver
{
    private const int Unknown = 0, Satisfiable = 10, Unsatisfiable = 20;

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
            return Run(new ChildProcess(program, ["-q", "--no-binary", .. limit, problem, proof], Path.GetDirectoryName(problem)!)
            {
                MemoryLimit = memoryLimit,
                Cancellation = cancellation,
            });
        };
    }

    private static string Run(ChildProcess solver)
    {
        const string Hint = "flc has a solver of its own, which it uses when neither cadical nor kissat is on PATH";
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
