namespace Fl.Circuits.Tests;

/// <summary>A random implication, with its meaning on a run, worked out attempt by attempt as the standard defines it.</summary>
internal sealed class RandomAssertion
{
    /// <summary>Until the past is known, no attempt starts.</summary>
    public const int Quiet = 4;

    private readonly Random random;
    private readonly List<string> rows;
    private readonly Step[] before, after;
    private readonly bool isDisabled, overlaps;

    /// <summary>A condition, so many cycles after the one before.</summary>
    private sealed record Step(int Least, int Most, string Text, Func<int, bool> Holds);

    /// <param name="rows">The values of rst, a, b, v[1] and v[0] in each cycle.</param>
    public RandomAssertion(Random random, List<string> rows)
    {
        (this.random, this.rows) = (random, rows);
        (isDisabled, overlaps) = (random.Next(2) == 0, random.Next(2) == 0);
        var (left, right) = (Sequence(out before), Sequence(out after));
        Text = $"{(isDisabled ? "disable iff (rst) " : "")}go && {left} {(overlaps ? "|->" : "|=>")} {right}";
    }

    public string Text { get; }

    /// <summary>Verilator 5.052 misses some failures after a range of delays, and of a disjunction.</summary>
    public bool SuitsVerilator => before[^1].Least == before[^1].Most && !Text.Contains("||", StringComparison.Ordinal);

    public IEnumerable<int> Failures() =>
        from start in Enumerable.Range(Quiet, rows.Count - Quiet)
        from end in before.Aggregate(new[] { start }, (ends, step) => [.. ends.SelectMany(last => Matches(step, last))])
        let failure = FailureFrom(end + (overlaps ? 0 : 1))
        where failure < rows.Count && !(isDisabled && Enumerable.Range(start, failure - start + 1).Any(cycle => Is(cycle, 0)))
        select failure;

    private IEnumerable<int> Matches(Step step, int last) =>
        Enumerable.Range(last + step.Least, step.Most - step.Least + 1).Where(cycle => cycle < rows.Count && step.Holds(cycle));

    private int FailureFrom(int cycle)
    {
        foreach (var step in after)
        {
            if (!Matches(step, cycle).Any())
            {
                return cycle + step.Most;
            }
            cycle += step.Least;
        }
        return int.MaxValue;
    }

    private bool Is(int cycle, int input) => rows[cycle][input] == '1';

    private int V(int cycle) => Convert.ToInt32(rows[cycle][3..], 2);

    private string Sequence(out Step[] steps)
    {
        var (first, delay) = (Condition(0, 0), random.Next(1, 4));
        (steps, var joint) = random.Next(5) switch
        {
            0 => (new[] { first, first with { Least = 1, Most = 1 } }, "[*2]"),
            1 => ([first, Condition(1, delay + 1)], $" ##[1:{delay + 1}] "),
            2 => ([first, Condition(delay, delay)], $" ##{delay} "),
            _ => ([first], ""),
        };
        return first.Text + joint + (joint.EndsWith(' ') ? steps[1].Text : "");
    }

    private Step Condition(int least, int most)
    {
        (string Text, Func<int, bool> Holds)[] choices =
        [
            ("a", at => Is(at, 1)),
            ("!b", at => !Is(at, 2)),
            ("a || b", at => Is(at, 1) || Is(at, 2)),
            ("v != 1", at => V(at) != 1),
            ("$past(a)", at => Is(at - 1, 1)),
            ("$past(v, 2) != v", at => V(at - 2) != V(at)),
            ("$stable(v)", at => V(at - 1) == V(at)),
            ("$rose(a)", at => !Is(at - 1, 1) && Is(at, 1)),
            ("!$fell(v)", at => !Is(at - 1, 4) || Is(at, 4)),
            ("$onehot(v)", at => V(at) is 1 or 2),
            ("$onehot0({a, v})", at => Is(at, 1) ? V(at) == 0 : V(at) != 3),
        ];
        var (text, holds) = choices[random.Next(choices.Length)];
        return new Step(least, most, $"({text})", holds);
    }
}
