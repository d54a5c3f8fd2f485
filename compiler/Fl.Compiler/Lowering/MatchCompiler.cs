using System.Collections.Immutable;
using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Compiler.Types;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Lowering;

/// <summary>
/// Compiles clauses to a decision tree. It always tests the leftmost pattern of the first row left, so arguments are
/// evaluated just as if the clauses were tried one by one.
/// </summary>
internal sealed class MatchCompiler(Clauses clauses, StandardLibrary library, Func<Term, IEnumerable<(Var, Var)>, Term> lowerRow, Action<Diagnostic> warn)
{
    private readonly int[] uses = new int[clauses.Rows.Length];
    private readonly Dictionary<int, (Var Function, Var[] Names)> shared = [];
    private int budget;

    public Term Compile()
    {
        if (clauses is { IsLazy: true, Rows: [var only] } && CannotFail(only.Patterns[0]))
        {
            return Select(only.Patterns[0], clauses.Subjects[0], [], bound => lowerRow(only.Body, bound));
        }
        var rows = clauses.Rows.Select((row, index) => new Candidate(index, [], []).With(clauses.Subjects.Zip(row.Patterns), 0)).ToList();
        var failure = library.Call("error", clauses.Site, new Literal(clauses.Failure));

        // A tree can be exponential in its patterns. Then each row is tried on its own, and falls through to the next.
        budget = 1000 + 20 * rows.Sum(row => row.Tests.Sum(test => SizeOf(test.Pattern)));
        var tree = Decide(rows, failure);
        if (budget < 0)
        {
            (budget, tree) = (int.MaxValue, failure);
            Array.Clear(uses);
            foreach (var row in Enumerable.Reverse(rows))
            {
                var next = new Var("otherwise");
                tree = new Let(next, new Lambda([new Var("unit")], tree, null), Decide([row], new Apply(new Local(next), [Term.Unit], null)));
            }
        }
        foreach (var row in clauses.Rows.Where((_, index) => uses[index] == 0))
        {
            warn(Messages.Unreachable(row.Place));
        }
        return shared.Aggregate(Fill(tree), ShareRow);
    }

    private static bool CannotFail(Pattern pattern) =>
        pattern is AnyPattern || (pattern is ConstructorPattern { Word: Words.Pair } pair && pair.Fields.All(CannotFail));

    private static int SizeOf(Pattern pattern) => 1 + ((pattern as ConstructorPattern)?.Fields.Sum(SizeOf) ?? 0);

    private static Term Select(Pattern pattern, Var subject, ImmutableList<(Var, Var)> bound, Func<ImmutableList<(Var, Var)>, Term> rest)
    {
        if (pattern is AnyPattern any)
        {
            return rest(any.Var is null ? bound : bound.Add((any.Var, subject)));
        }
        var fields = ((ConstructorPattern)pattern).Fields;
        return Part(0, bound, afterFirst => Part(1, afterFirst, rest));

        Term Part(int index, ImmutableList<(Var, Var)> before, Func<ImmutableList<(Var, Var)>, Term> after)
        {
            var part = new Var(NameOf(fields[index]));
            Var[] both = [new("first"), new("second")];
            var selection = new Match(new Local(subject), [new Arm(Words.Pair, both, new Local(both[index]))]);
            return new Let(part, selection, Select(fields[index], part, before, after));
        }
    }

    private static string NameOf(Pattern pattern) => (pattern as AnyPattern)?.Var?.Name ?? "part";

    private Term Decide(List<Candidate> rows, Term failure)
    {
        if (rows.Count == 0 || --budget < 0)
        {
            return failure;
        }
        if (rows[0].Tests.IsEmpty)
        {
            uses[rows[0].Index]++;
            return new Leaf(rows[0]);
        }
        var (subject, first) = rows[0].Tests[0];
        var tests = rows.ConvertAll(row => (Row: row, At: row.Tests.FindIndex(test => test.Subject == subject)));
        var byCase = tests.ToLookup(test => test.At < 0 ? null : CaseOf(test.Row.Tests[test.At].Pattern));
        if (first is LiteralPattern { Value: bool })
        {
            return new If(new Local(subject), Having(true, []), Having(false, []), clauses.Site) { GuardsCells = clauses.GuardsCells };
        }
        var tested = byCase.Where(alike => alike.Key is not null).Select(alike => alike.First()).Select(test => test.Row.Tests[test.At].Pattern);
        if (first is LiteralPattern)
        {
            var cases = tested.Select(CaseOf).Select(value => (Value: value, Body: Having(value, []))).ToList();
            Term Is(object value) => library.Call(value is string ? "string_equal" : "int_equal", null, new Local(subject), new Literal(value));
            return Enumerable.Reverse(cases).Aggregate(Having(null, []), (otherwise, known) => new If(Is(known.Value), known.Body, otherwise, null));
        }
        var arms = tested.Cast<ConstructorPattern>().Select(pattern =>
        {
            var fields = Array.ConvertAll(pattern.Fields, field => new Var(NameOf(field)));
            return new Arm(pattern.Word, fields, Having(pattern.Word, fields));
        }).ToList();
        return new Match(new Local(subject), arms.Count == ((ConstructorPattern)first).Siblings ? [.. arms] : [.. arms, new Arm(null, [], Having(null, []))]);

        // The rows that are left once the subject is known, each with the tests that its pattern leads on to.
        Term Having(object? known, Var[] fields)
        {
            var narrowed = (known is null ? [] : byCase[known]).Select(test => (test.Row with { Tests = test.Row.Tests.RemoveAt(test.At) })
                .With(fields.Zip((test.Row.Tests[test.At].Pattern as ConstructorPattern)?.Fields ?? []), test.At));
            return Decide([.. narrowed.Concat(byCase[null].Select(test => test.Row)).OrderBy(row => row.Index)], failure);
        }
    }

    private static object CaseOf(Pattern pattern) => pattern is LiteralPattern literal ? literal.Value : ((ConstructorPattern)pattern).Word;

    private Term Fill(Term tree)
    {
        if (tree is not Leaf { Row: var row })
        {
            return tree.Map(Fill);
        }
        if (uses[row.Index] == 1)
        {
            return lowerRow(clauses.Rows[row.Index].Body, row.Bound);
        }
        shared.TryAdd(row.Index, (new Var("clause"), [.. row.Bound.Select(pair => pair.Name)]));
        var (function, names) = shared[row.Index];
        var subjects = names.Select(name => new Local(row.Bound.Find(pair => pair.Name == name).Subject));
        return new Apply(new Local(function), names.Length == 0 ? [Term.Unit] : [.. subjects], null);
    }

    private Term ShareRow(Term tree, KeyValuePair<int, (Var Function, Var[] Names)> row)
    {
        var parameters = row.Value.Names is [] ? [new Var("unit")] : row.Value.Names;
        return new Let(row.Value.Function, new Lambda(parameters, lowerRow(clauses.Rows[row.Key].Body, []), clauses.Site), tree);
    }

    /// <summary>A row, with the tests that it still has to pass and the variables that it has bound.</summary>
    private sealed record Candidate(int Index, ImmutableList<(Var Subject, Pattern Pattern)> Tests, ImmutableList<(Var Name, Var Subject)> Bound)
    {
        public Candidate With(IEnumerable<(Var Subject, Pattern Pattern)> more, int at) => new(Index,
            Tests.InsertRange(at, more.Where(test => test.Pattern is not AnyPattern)),
            Bound.AddRange(more.Where(test => test.Pattern is AnyPattern { Var: not null }).Select(test => (((AnyPattern)test.Pattern).Var!, test.Subject))));
    }

    private sealed class Leaf(Candidate row) : Term
    {
        public Candidate Row { get; } = row;
    }
}
