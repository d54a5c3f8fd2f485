namespace Fl.Circuits;

/// <summary>One row of a table, for binary values.</summary>
/// <param name="Inputs">For each input 0, 1 or ?; at most one is an edge instead: r, f, or * for both.</param>
/// <param name="State">0, 1 or ?.</param>
/// <param name="Next">0, 1, x, or - to keep the state.</param>
internal sealed record TransitionRow(string Inputs, char State, char Next)
{
    private readonly int ones = BitsOf(Inputs, "1r"), zeros = BitsOf(Inputs, "0f");

    /// <summary>The input that has the edge, or -1.</summary>
    public int Edge { get; } = Inputs.AsSpan().IndexOfAny("rf*");

    /// <summary>Whether it holds for some values, which are those after the edge. The first input is the lowest bit.</summary>
    public bool Matches(int values, int state) => (values & (ones | zeros)) == ones && (State == '?' || State - '0' == state);

    private static int BitsOf(string inputs, string wanted) =>
        inputs.Index().Where(input => wanted.Contains(input.Item, StringComparison.Ordinal)).Sum(input => 1 << input.Index);
}

/// <summary>
/// A cell that a table defines, as Verilog's primitives are: a row of levels wins over a row with an edge, and where no row
/// matches the result is X. Each function of the table becomes a reduced tree of multiplexers, which gives exactly what the
/// binary cases agree on. Where the levels alone decide the output, they do so within the step. Elsewhere the state passes through
/// the edge of each input that changed. Clocks come first, so they see the other inputs as they were a step before.
/// </summary>
internal sealed class TransitionTable
{
    public const int MostInputs = 12;

    private readonly List<TransitionRow> rows;

    /// <summary>The rows of levels, and then those with an edge on each input.</summary>
    private readonly TransitionRow[][] byEdge;
    private readonly List<(int Variable, int IfOne, int IfZero)> choices = [];
    private readonly Dictionary<(int, int, int), int> known = [];
    private readonly List<Step> steps = [];
    private readonly int decided, isDecided, kept;

    public TransitionTable(int inputs, List<TransitionRow> rows, bool isSequential, CancellationToken cancellation)
    {
        (Inputs, this.rows, IsSequential) = (inputs, rows, isSequential);
        byEdge = [.. Enumerable.Range(-1, inputs + 1).Select(edge => rows.Where(row => row.Edge == edge).ToArray())];
        var levels = new int?[1 << inputs];
        for (var values = 0; values < levels.Length; values++)
        {
            cancellation.ThrowIfCancellationRequested();
            levels[values] = isSequential ? Decided(values) : Lookup(values, 0, -1) ?? Bit.Unknown;
        }
        (decided, kept) = (Tree((values, state) => levels[values] ?? Constant(state)), Tree((_, state) => Constant(state)));
        isDecided = Tree((values, _) => Constant(levels[values] is null ? 0 : 1));
        for (var input = 0; isSequential && input < inputs; input++)
        {
            cancellation.ThrowIfCancellationRequested();
            AddStep(input, 1, levels);
            AddStep(input, 0, levels);
        }
        steps = [.. steps.OrderBy(step => !IsClock(step.Input))];
    }

    /// <summary>What an input's change to a value does to the state.</summary>
    /// <param name="Loads">Whether that may both set it and clear it.</param>
    private sealed record Step(int Input, int Value, int Tree, bool Loads);

    public int Inputs { get; }

    public bool IsSequential { get; }

    public bool? Initial { get; init; }

    /// <summary>Whether an input's level never matters and its changes only spoil the state, as those of a timing check's notifier do.</summary>
    public bool IsNotifier(int input) => IsSequential && rows.TrueForAll(row => row.Inputs[input] == '?' || (row.Edge == input && row.Next == 'x'));

    /// <summary>The output, and when it is only the state kept.</summary>
    public (Signal Value, Signal Idle) Apply(GateGraph graph, WordLogic logic, Signal[] inputs, Signal output)
    {
        Signal Before(int input) => inputs[input].IsBinaryConstant ? inputs[input] : graph.Previous(inputs[input]);
        var (state, changes, moved) = (IsSequential ? graph.Previous(output) : Signal.X, Signal.Zero, new bool[Inputs]);
        foreach (var step in steps)
        {
            var (now, isFall) = (inputs[step.Input].NegatedIf(step.Value == 0), step.Value == 0);
            var was = Before(step.Input).NegatedIf(isFall);

            // A conjunction of these two is how a clock is told from other inputs.
            var fires = now.IsBinaryConstant ? Signal.Zero : IsClock(step.Input) ? graph.And(!was, now) : graph.Choose(was, Signal.Zero, now);
            var old = state;
            state = logic.Choose(fires, Gates(step.Tree, logic, at => at == Inputs ? old : moved[at] ? inputs[at] : Before(at), []), state);
            (changes, moved[step.Input]) = (graph.Or(changes, fires), true);
        }
        Signal Now(int variable) => variable == Inputs ? state : inputs[variable];
        return (Gates(decided, logic, Now, []), IsSequential ? graph.And(!changes, !Gates(isDecided, logic, Now, [])) : Signal.Zero);
    }

    private static int Constant(int value) => value == 1 ? Bit.One : Bit.Zero;

    private bool IsClock(int input) => steps.Exists(step => step.Input == input && step.Loads);

    /// <summary>What the rows of levels give, or those with an edge on an input. Rows that disagree give X.</summary>
    private int? Lookup(int values, int state, int edge)
    {
        int? result = null;
        foreach (var row in byEdge[edge + 1])
        {
            if (row.Matches(values, state))
            {
                var next = row.Next == 'x' ? Bit.Unknown : Constant(row.Next == '-' ? state : row.Next - '0');
                result = result is null || result == next ? next : Bit.Unknown;
            }
        }
        return result;
    }

    private int Next(int values, int state, int edge) => Lookup(values, state, -1) ?? Lookup(values, state, edge) ?? Bit.Unknown;

    /// <summary>The output that levels give from both states, or X if every edge that leads to them spoils the state.</summary>
    private int? Decided(int values)
    {
        var first = Next(values, 0, 0);
        var isByLevels = Lookup(values, 0, -1) is not null && Lookup(values, 1, -1) is not null;
        var isAlways = Enumerable.Range(0, 2 * Inputs).All(at => Next(values, at % 2, at / 2) == first);
        return isAlways && (isByLevels || first == Bit.Unknown) ? first : null;
    }

    private void AddStep(int input, int value, int?[] levels)
    {
        var (sets, clears) = (false, false);
        var tree = Tree((others, state) =>
        {
            var values = (others & ~(1 << input)) | (value << input);
            var next = levels[values] is null ? Next(values, state, input) : Constant(state);
            (sets, clears) = (sets || (state, next) is (0, Bit.One), clears || (state, next) is (1, Bit.Zero));
            return next;
        });
        if (tree != kept)
        {
            steps.Add(new Step(input, value, tree, sets && clears));
        }
    }

    /// <summary>A constant of <see cref="Bit"/>, or else the number of a choice. The state is the last variable.</summary>
    private int Tree(Func<int, int, int> leaf, int variable = 0, int values = 0)
    {
        var (ifOne, ifZero) = variable == Inputs ? (leaf(values, 1), leaf(values, 0))
            : (Tree(leaf, variable + 1, values | (1 << variable)), Tree(leaf, variable + 1, values));
        if (ifOne != ifZero && known.TryAdd((variable, ifOne, ifZero), choices.Count))
        {
            choices.Add((variable, ifOne, ifZero));
        }
        return ifOne == ifZero ? ifOne : known[(variable, ifOne, ifZero)];
    }

    private Signal Gates(int tree, WordLogic logic, Func<int, Signal> valueOf, Dictionary<int, Signal> made)
    {
        if (tree < 0)
        {
            return tree == Bit.Unknown ? Signal.X : Signal.One.NegatedIf(tree == Bit.Zero);
        }
        if (!made.TryGetValue(tree, out var signal))
        {
            var (variable, ifOne, ifZero) = choices[tree];
            made[tree] = signal = logic.Choose(valueOf(variable), Gates(ifOne, logic, valueOf, made), Gates(ifZero, logic, valueOf, made));
        }
        return signal;
    }
}
