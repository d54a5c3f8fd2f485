using Fl.Logic.Formulas;

namespace Fl.Logic.Sat;

/// <summary>Runs another SAT solver on a DIMACS file, for at most so many conflicts, and has it write a textual DRAT proof.</summary>
/// <returns>What it printed.</returns>
internal delegate string OutsideSolver(string problemFile, string proofFile, long conflicts);

/// <summary>Puts a question to a solver that is not ours, and believes only what can be checked: a model is replayed, and a proof confirmed.</summary>
internal sealed class OutsideProof(GateNetwork network, Wire goal, CancellationToken cancellation)
{
    /// <summary>After a satisfiable answer, input values that make the goal true.</summary>
    public bool[] Satisfying { get; private set; } = [];

    /// <exception cref="UnconfirmedException">The solver's answer is wrong, or is no answer.</exception>
    public Answer Ask(OutsideSolver solver, long conflicts)
    {
        var folder = Directory.CreateTempSubdirectory("flc-sat-");
        try
        {
            var (problem, proof) = (Path.Combine(folder.FullName, "problem.cnf"), Path.Combine(folder.FullName, "proof.drat"));
            WriteProblem(problem);
            var lines = solver(problem, proof, conflicts).Split('\n', StringSplitOptions.TrimEntries);
            return lines.Contains("s SATISFIABLE") ? Replay(lines) : lines.Contains("s UNSATISFIABLE") ? Confirm(proof) : Answer.Unknown;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static Literal LiteralOf(uint code) => new((int)code);

    private void WriteClauses(ClauseSink add)
    {
        add(LiteralOf(Wire.True.Code));
        add(LiteralOf(goal.Code));
        for (var node = 1; node < network.Count; node++)
        {
            if (network[node] is { IsNone: false } gate)
            {
                GateClauses.Write(add, gate, Literal.Of(node), LiteralOf(gate.Test), LiteralOf(gate.Then), LiteralOf(gate.Else));
            }
        }
    }

    private void WriteProblem(string path)
    {
        var clauses = 0;
        WriteClauses(_ => clauses++);
        using var file = new StreamWriter(path);
        file.Write($"p cnf {network.Count} {clauses}\n");
        WriteClauses(clause =>
        {
            foreach (var literal in clause)
            {
                file.Write(literal.Number);
                file.Write(' ');
            }
            file.Write("0\n");
        });
    }

    private Answer Replay(string[] lines)
    {
        var words = lines.Where(line => line.StartsWith("v ", StringComparison.Ordinal)).SelectMany(line => line.Split(' ')).ToHashSet();
        Satisfying = [.. network.Inputs.Select(input => words.Contains($"{Literal.Of(input).Number}"))];
        var isConfirmed = network.Evaluate(goal, Satisfying);
        return isConfirmed ? Answer.Satisfiable : throw new UnconfirmedException("the outside SAT solver gave a counterexample that is none");
    }

    private Answer Confirm(string proofFile)
    {
        var checker = new ProofChecker();
        WriteClauses(clause => checker.Assume(clause));
        var clause = new List<Literal>();
        foreach (var line in File.Exists(proofFile) ? File.ReadLines(proofFile) : [])
        {
            cancellation.ThrowIfCancellationRequested();
            var isDeletion = line.StartsWith('d');
            if (checker.IsRefuted || !TryParse(line.AsSpan(isDeletion ? 1 : 0), clause))
            {
                break;
            }
            if (isDeletion)
            {
                checker.Forget([.. clause]);
            }
            else
            {
                // A step that does not follow is left out, and the rest must do without it.
                checker.TryDerive([.. clause]);
            }
        }
        return checker.IsRefuted ? Answer.Unsatisfiable : throw new UnconfirmedException("the outside SAT solver claimed a proof that does not hold");
    }

    private bool TryParse(ReadOnlySpan<char> line, List<Literal> clause)
    {
        clause.Clear();
        line = line.Trim();
        foreach (var word in line.Split(' '))
        {
            if (!int.TryParse(line[word], out var number) || Math.Abs((long)number) > network.Count)
            {
                return false;
            }
            if (number != 0)
            {
                clause.Add(Literal.OfNumber(number));
            }
        }
        return true;
    }
}
