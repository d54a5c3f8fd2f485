using System.Collections.Immutable;
using System.Numerics;
using System.Text;
using static Fl.Compiler.Tests.Random.NaiveValues;
using Values = System.Collections.Immutable.ImmutableDictionary<string, System.Lazy<object>>;

namespace Fl.Compiler.Tests.Random;

/// <summary>Makes a well-typed FL program, and with each piece of its text the naive meaning of that piece.</summary>
internal sealed class RandomProgram(int seed)
{
    private const int MostSteps = 3000;

    // A left fold with a fixed parameter, two that change, and an early end.
    private const string Walker = "letrec walk f s [] n = s /\\ walk f s (x : rest) n = x = n => s | walk f (f x s) rest (n - 1);\n";

    private const string Cells = "load \"lib.fl\"; let cell = ref 0;\n";

    private static readonly byte[] Columns = [0xF0, 0xCC, 0xAA];

    private readonly System.Random random = new(seed);
    private readonly StringBuilder printed = new();
    private readonly List<int> variableOrder = [];
    private readonly bool hasCells = seed % 2 == 1;
    private BigInteger cell;
    private int names;

    private enum Kind
    {
        Int,
        Bool,
        List,
        Pair,
        Function,
    }

    /// <summary>The program, what it should print, and part of the message that it should fail with.</summary>
    /// <exception cref="TimeoutException">The program runs too long.</exception>
    public (string Text, string Output, string? Failure) Make()
    {
        (StepsLeft.Value, SymbolicBranches.Value) = (MostSteps, 0);
        var (scope, values, text) = (ImmutableList<Name>.Empty, Values.Empty, new StringBuilder((hasCells ? Cells : "") + Walker));
        for (var count = random.Next(1, 5); count > 0; count--)
        {
            var (name, declaration) = Declaration(scope, 4);
            (scope, values) = (scope.Add(name), values.Add(name.Text, declaration.Delay(values)));
            text.Append(declaration.Text).Append(";\n");
        }
        var (call, kind) = (Call(scope[^1], scope, 3), scope[^1].Result);
        var result = kind == Kind.Function ? Form("{0} 1", x => Apply(x[0].Value, new((BigInteger)1)), call) : call;
        try
        {
            var value = Complete(result.Run(values));
            var order = string.Join(',', variableOrder.Union([0, 1, 2]).Select(index => $"\"v{index}\""));
            var shown = kind == Kind.List ? $"[{string.Join(',', Items(value).Select(item => item.Value))}]" : value is BigInteger ? $"{value}" : "T";
            var expected = kind switch { Kind.Bool => Formula(value), Kind.Pair => $"({((Cell)value).First!.Value}, {Formula(((Cell)value).Second!.Value)})", _ => null };
            text.Append($"let result = {result.Text};\nresult fseq depends [variable \"v0\", variable \"v1\", variable \"v2\"];\nresult{(expected is null ? "" : $" == {expected}")};\n");
            return (text.ToString(), $"{printed}[{order}]\n{shown}\n", null);
        }
        catch (NaiveFailure failure)
        {
            return ($"{text}{result.Text} fseq 0;\n", printed.ToString(), failure.Message);
        }
    }

    private static string Formula(object truth) => "(F" + string.Concat(Enumerable.Range(0, 8).Where(row => (((Truth)truth).Rows >> row & 1) == 1)
        .Select(row => $" OR {string.Join(" AND ", Columns.Select((column, i) => (column >> row & 1) == 1 ? $"variable \"v{i}\"" : $"NOT (variable \"v{i}\")"))}")) + ")";

    private static object Apply(object function, Lazy<object> argument) => ((Func<Lazy<object>, object>)function)(argument);

    private static Piece Form(string format, Func<Lazy<object>[], object> meaning, params Piece[] parts) =>
        new($"({string.Format(format, [.. parts.Select(part => part.Text)])})", values => meaning([.. parts.Select(part => part.Delay(values))]));

    private static BigInteger Int(Lazy<object> value) => (BigInteger)value.Value;

    private static byte Rows(Lazy<object> value) => ((Truth)value.Value).Rows;

    private static object Curried(Name[] parameters, Values values, Func<Values, object> body) => parameters.Length == 0 ? body(values)
        : (Func<Lazy<object>, object>)(argument => Curried(parameters[1..], values.SetItem(parameters[0].Text, argument), body));

    private Kind AnyKind() => (Kind)"0001122234"[random.Next(10)] - '0';

    private Name Fresh(Kind kind) => new($"x{++names}", [], kind);

    private Piece Call(Name name, ImmutableList<Name> scope, int depth)
    {
        var arguments = name.Parameters.Select((kind, i) => name.IsCounted && i == 0 ? Small(scope, depth - 1) : Expression(kind, scope, depth - 1)).ToList();
        return new($"({name.Text}{string.Concat(arguments.Select(argument => " " + argument.Text))})", values => arguments.Aggregate(values[name.Text] is Rerun call ? call.Run() : values[name.Text].Value, (function, argument) => Apply(function, argument.Delay(values))));
    }

    private Piece Small(ImmutableList<Name> scope, int depth) => Form("{0} % 4", x => (Int(x[0]) % 4 + 4) % 4, Expression(Kind.Int, scope, depth));

    private Piece Lambda(Kind[] kinds, Kind result, ImmutableList<Name> scope, int depth)
    {
        var parameters = Array.ConvertAll(kinds, Fresh);
        var body = Expression(result, scope.AddRange(parameters), depth - 1);
        return new($"({string.Concat(parameters.Select(parameter => $"\\{parameter.Text}. "))}{body.Text})", values => Curried(parameters, values, body.Run));
    }

    /// <summary>A value, a function, or a function that recurses on a counter.</summary>
    private (Name Name, Piece Declaration) Declaration(ImmutableList<Name> scope, int depth)
    {
        var isCounted = random.Next(2) == 0;
        Name[] parameters = [.. isCounted ? [Fresh(Kind.Int)] : Array.Empty<Name>(), .. Enumerable.Range(0, random.Next(4)).Select(_ => Fresh(AnyKind()))];
        var name = new Name($"f{++names}", Array.ConvertAll(parameters, parameter => parameter.Result), AnyKind(), isCounted);
        var (head, inner) = ($"{name.Text}{string.Concat(parameters.Select(parameter => " " + parameter.Text))}", scope.AddRange(parameters));
        var body = Expression(name.Result, inner, depth - 1);
        if (!isCounted)
        {
            return (name, new($"let {head} = {body.Text}", values => Curried(parameters, values, body.Run)));
        }
        var (counter, self) = (parameters[0].Text, name with { Text = $"{name.Text} ({parameters[0].Text} - 1)", Parameters = name.Parameters[1..], IsCounted = false });
        var step = name.Result == Kind.List && random.Next(2) == 0 ? Form("{0} : {1}", x => new Cell(x[0], x[1]), Expression(Kind.Int, inner, 2), Call(self, inner, 2))
            : random.Next(3) == 0 ? Call(self, inner, depth) : Expression(name.Result, inner.AddRange([self, self, self]), depth - 1);
        return (name, new($"letrec {head} = {counter} <= 0 => {body.Text} | {step.Text}", Meaning));

        object Meaning(Values outer) => Curried(parameters, outer, values => Int(values[counter]) <= 0 ? body.Run(values)
            : step.Run(values.SetItem(self.Text, new Rerun(() => Apply(Meaning(outer), new(Int(values[counter]) - 1))))));
    }

    private Piece Expression(Kind kind, ImmutableList<Name> scope, int depth)
    {
        var known = scope.FindAll(name => name.Result == kind && (depth > 0 || name.Parameters.Length == 0));
        if (known.Count > 0 && random.Next(depth > 0 ? 4 : 5) is var roll && (depth > 0 ? roll == 0 : roll > 0))
        {
            return Call(known[random.Next(known.Count)], scope, depth);
        }
        var label = ++names;
        switch (depth <= 0 ? -1 : random.Next(hasCells ? 27 : 24))
        {
            case 0 or 1 or 2:
                return Form($"print \"{label} \" seq {{0}}", x => printed.Append($"{label} ") is null ? 0 : x[0].Value, Sub(kind));
            case 3 when random.Next(4) == 0:
                return Form($"error \"e{label}\"", _ => throw new NaiveFailure($"e{label}"));
            case 4 or 5 or 6:
                return Form("{0} => {1} | {2}", x => Choose(x[0].Value, () => x[1].Value, () => x[2].Value), kind == Kind.Bool || (kind != Kind.Function && random.Next(6) == 0) ? Sub(Kind.Bool) : Compare(), Sub(kind), Sub(kind));
            case 7:
                return Form("{0} seq {1}", x => x[0].Value is null ? 0 : x[1].Value, Sub(AnyKind()), Sub(kind));
            case 8:
                return Form("{0} catch {1}", Catch, Sub(kind), Sub(kind));
            case 9 or 10 or 11:
                var (name, declaration) = Declaration(scope, depth);
                var body = Expression(kind, scope.AddRange([name, name]), depth - 1);
                return new($"({declaration.Text} in {body.Text})", values => body.Run(values.SetItem(name.Text, declaration.Delay(values))));
            case 12:
                return Form($"let m{label} [] = {{1}} /\\ m{label} (h : t) = {{2}} h t in m{label} {{0}}", x => x[0].Value is Cell { First: { } h, Second: { } t } ? Apply(Apply(x[2].Value, h), t) : x[1].Value,
                    Sub(Kind.List), Sub(kind), Lambda([Kind.Int, Kind.List], kind, scope, depth));
            case 13:
                return Form("val (a, b) = {0} in {1} a b", x => Apply(Apply(x[1].Value, Later(() => ((Cell)x[0].Value).First!.Value)), Later(() => ((Cell)x[0].Value).Second!.Value)),
                    Sub(Kind.Pair), Lambda([Kind.Int, Kind.Bool], kind, scope, depth));
            case 14:
                return Form("itlist {0} {1} {2}", x => Fold((head, rest) => Apply(Apply(x[0].Value, head), rest), x[1], x[2]), Lambda([Kind.Int, kind], kind, scope, depth), Expression(Kind.List, scope, depth), Sub(kind));
            case 15 or 16:
                return Form("walk {0} {1} {2} {3}", x => Walk(x[0], x[1], x[2], x[3]), Lambda([Kind.Int, kind], kind, scope, depth), Sub(kind), Own(Kind.List, scope, depth), Sub(Kind.Int));
            case 17 when kind == Kind.Int:
                return LeftFold(scope, depth);
            case 17 or 18 or 19 or 20 when kind == Kind.Function && scope.FindLast(TakesAnIntegerLast) is { } longer:
                return Call(longer with { Parameters = longer.Parameters[..^1] }, scope, random.Next(depth));
            case 24:
                return Form("cell := {0} seq {1}", x => Assign(Int(x[0]), value => cell = value, x[1]), Sub(Kind.Int), Sub(kind));
            case 25:
                return Form("{0} (deref cell)", x => Apply(x[0].Value, Later(() => cell)), Lambda([Kind.Int], kind, scope, depth));
            case 26:
                return Form($"let r{label} = ref 1 in {{0}} (\\n. r{label} := n + deref r{label} seq deref r{label})", x => Apply(x[0].Value, new(Accumulator())),
                    Lambda([Kind.Function], kind, scope, depth));
            default:
                return Own(kind, scope, depth);
        }

        Piece Sub(Kind of) => Expression(of, scope, depth - 1);

        Piece Compare() => Form("{0} < {1}", x => Truth.Of(Int(x[0]) < Int(x[1])), Sub(Kind.Int), Sub(Kind.Int));
    }

    private static bool TakesAnIntegerLast(Name name) => name is { Result: Kind.Int, Parameters: [.., Kind.Int] } and not { IsCounted: true, Parameters.Length: 1 };

    /// <summary>A fold whose step needs its state, before or after its element.</summary>
    private Piece LeftFold(ImmutableList<Name> scope, int depth)
    {
        var isStateFirst = random.Next(2) == 0;
        var text = $"rev_itlist (\\x. \\s. {(isStateFirst ? "s - {0} x" : "{0} x - s")}) {{1}} {{2}}";
        Piece[] parts = [Lambda([Kind.Int], Kind.Int, scope, depth), Own(Kind.List, scope, depth - 1), Expression(Kind.Int, scope, depth - 1)];
        return Form(text, x => Items(x[1].Value).Aggregate(x[2], (state, item) => Later(() => Step(x[0].Value, item, state))).Value, parts);

        object Step(object function, Lazy<object> item, Lazy<object> state) =>
            isStateFirst ? Int(state) - (BigInteger)Apply(function, item) : (BigInteger)Apply(function, item) - Int(state);
    }

    private Piece Own(Kind kind, ImmutableList<Name> scope, int depth)
    {
        var (number, index) = (random.Next(12) == 0 ? (BigInteger.One << 61) - random.Next(3) : random.Next(-2, 7), random.Next(3));
        return (kind, depth <= 0 ? 0 : random.Next(1, 8)) switch
        {
            (Kind.Int, 0) => Form($"{number}", _ => number),
            (Kind.Int, 1 or 2) => Form("{0} + {1}", x => Int(x[0]) + Int(x[1]), Sub(kind), Sub(kind)),
            (Kind.Int, 3) => Form("{0} - {1}", x => Int(x[0]) - Int(x[1]), Sub(kind), Sub(kind)),
            (Kind.Int, 4) => Form("{0} * 3", x => Int(x[0]) * 3, Sub(kind)),
            (Kind.Int, 5) => Form("{0} / {1}", x => Divide(Int(x[0]), Int(x[1])), Sub(kind), Sub(kind)),
            (Kind.Int, 6) => Form("length {0}", x => (BigInteger)Items(x[0].Value).Count(), Sub(Kind.List)),
            (Kind.Int, _) => Form("{0} {1}", x => Apply(x[0].Value, x[1]), Sub(Kind.Function), Sub(kind)),
            (Kind.Bool, 0) when number > 3 => Form(index == 0 ? "T" : "F", _ => Truth.Of(index == 0)),
            (Kind.Bool, 0) => Form($"variable \"v{index}\"", _ => Variable(index)),
            (Kind.Bool, 1 or 2) => Form("{0} AND {1}", x => Rows(x[0]) == 0 ? Truth.False : new Truth((byte)(Rows(x[0]) & Rows(x[1]))), Sub(kind), Sub(kind)),
            (Kind.Bool, 3) => Form("{0} OR {1}", x => Rows(x[0]) == 255 ? Truth.True : new Truth((byte)(Rows(x[0]) | Rows(x[1]))), Sub(kind), Sub(kind)),
            (Kind.Bool, 4) => Form("{0} != {1}", x => new Truth((byte)(Rows(x[0]) ^ Rows(x[1]))), Sub(kind), Sub(kind)),
            (Kind.Bool, 5) => Form("NOT {0}", x => new Truth((byte)~Rows(x[0])), Sub(kind)),
            (Kind.Bool, 6) => Form("{0} == {1}", x => Truth.Of(Rows(x[0]) == Rows(x[1])), Sub(kind), Sub(kind)),
            (Kind.Bool, _) => Form("{0} = {1}", x => Truth.Of(Int(x[0]) == Int(x[1])), Sub(Kind.Int), Sub(Kind.Int)),
            (Kind.List, 0) when index == 0 => Form("[]", _ => Cell.Nil),
            (Kind.List, 0 or 1) => Form("{0} upto 3", x => Range(Int(x[0]), 3), Small(scope, depth - 1)),
            (Kind.List, 2) => Form("{0} : {1}", x => new Cell(x[0], x[1]), Sub(Kind.Int), Sub(kind)),
            (Kind.List, 3) => Form("{0} @ {1}", x => Append(x[0], x[1]), Own(kind, scope, depth - 1), Sub(kind)),
            (Kind.List, 4 or 5) => Form("map {0} {1}", x => Fold((head, rest) => new Cell(Later(() => Apply(x[0].Value, head)), rest), x[1], new(Cell.Nil)), Sub(Kind.Function), Own(kind, scope, depth - 1)),
            (Kind.List, _) => Form("flat (map {0} {1})", x => Fold((head, rest) => Append(Later(() => Apply(x[0].Value, head)), rest), x[1], new(Cell.Nil)), Lambda([Kind.Int], kind, scope, depth), Own(kind, scope, depth - 2)),
            (Kind.Pair, _) => Form("{0}, {1}", x => new Cell(x[0], x[1]), Sub(Kind.Int), Sub(Kind.Bool)),
            (_, 1) => Form("(+) {0}", x => (Func<Lazy<object>, object>)(other => Int(x[0]) + Int(other)), Sub(Kind.Int)),
            _ => Lambda([Kind.Int], Kind.Int, scope, depth),
        };

        Piece Sub(Kind of) => Expression(of, scope, depth - 1);
    }

    private static object Walk(Lazy<object> step, Lazy<object> state, Lazy<object> list, Lazy<object> stop) => list.Value is not Cell { First: { } head, Second: { } tail } || Int(head) == Int(stop)
        ? state.Value : Walk(step, Later(() => Apply(Apply(step.Value, head), state)), tail, Later(() => Int(stop) - 1));

    private static object Assign(BigInteger value, Action<BigInteger> store, Lazy<object> next)
    {
        store(SymbolicBranches.Value == 0 ? value : throw new NaiveFailure("a cell cannot be assigned under a symbolic condition"));
        return next.Value;
    }

    /// <summary>A function that adds its argument to a cell of its own.</summary>
    private static Func<Lazy<object>, object> Accumulator()
    {
        var total = BigInteger.One;
        return n => Assign(Int(n) + total, value => total = value, Later(() => total));
    }

    private static object Catch(Lazy<object>[] parts)
    {
        try
        {
            return Complete(parts[0].Value);
        }
        catch (NaiveFailure)
        {
            return parts[1].Value;
        }
    }

    private Truth Variable(int index)
    {
        variableOrder.Add(index);
        return new Truth(Columns[index]);
    }

    /// <param name="IsCounted">Whether its first parameter bounds its recursion.</param>
    private sealed record Name(string Text, Kind[] Parameters, Kind Result, bool IsCounted = false);

    private sealed record Piece(string Text, Func<Values, object> Run)
    {
        public Lazy<object> Delay(Values values) => Later(() => Run(values));
    }

    /// <summary>A recursive call, which runs anew wherever it is written.</summary>
    private sealed class Rerun(Func<object> run) : Lazy<object>(run)
    {
        public Func<object> Run { get; } = run;
    }
}
