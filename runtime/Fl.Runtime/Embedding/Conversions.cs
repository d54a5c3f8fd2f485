using System.Numerics;
using Fl.Circuits;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Runtime.Embedding;

/// <summary>The conversion of each kind of FL type, and the call from .NET into FL. They are for the classes that flc build writes.</summary>
public static unsafe class Conversions
{
    public static Conversion<BigInteger> Int { get; } = new("int", (_, value) => value.Integer.ToBig(), (_, number) => Value.Of(Integer.Of(number)));

    public static Conversion<string> String { get; } = new("string", (_, value) => value.Text, (_, text) => Value.Of(text));

    public static Conversion<SymbolicBool> Bool { get; } =
        new("bool", (session, value) => new SymbolicBool(session, value), (session, function) => function.In(session));

    public static Conversion<ValueTuple> Void { get; } = new("void", (_, _) => default, (_, _) => Value.Unit);

    public static Conversion<Circuit> Fsm { get; } = new("fsm", (_, value) => CircuitValues.CircuitOf(value), (_, circuit) => CircuitValues.Wrap(circuit));

    public static Conversion<IReadOnlyList<T>> List<T>(Conversion<T> element) => new($"{element.Type} list",
        (session, list) => list.Items(session.Machine).ConvertAll(item => element.Read(session, item)),
        (session, items) => Value.List(items, item => element.Write(session, item)));

    public static Conversion<(TFirst, TSecond)> Pair<TFirst, TSecond>(Conversion<TFirst> first, Conversion<TSecond> second) => new(
        $"({first.Type} # {second.Type})",
        (session, pair) => (first.Read(session, pair.A), second.Read(session, pair.B)),
        (session, pair) => Value.Pair(first.Write(session, pair.Item1), second.Write(session, pair.Item2)));

    public static Conversion<Func<TFrom, TTo>> Function<TFrom, TTo>(Conversion<TFrom> from, Conversion<TTo> to) => new($"({from.Type} -> {to.Type})",
        (session, function) => argument => session.Invoke(m => to.Read(session, Functions.Apply(m, function, from.Write(session, argument)))),
        (session, function) => Value.Wrapping(Functions.Word(&CallHost),
            (Func<Value, Value>)(argument => to.Write(session, function(from.Read(session, argument))))));

    /// <summary>A declared type, by a name that no other has, and its arguments.</summary>
    public static Conversion<FlValue> Declared(string name, params string[] arguments)
    {
        var type = arguments.Length == 0 ? name : $"({string.Join(", ", arguments)}) {name}";
        return new(type, (session, value) => new FlValue(session, type, value), (session, value) => value.In(session, type));
    }

    public static string TypeOf<T>(Conversion<T> conversion) => conversion.Type;

    /// <summary>What a type variable stands for. FL's own simple types keep their meaning; any other object passes through unseen.</summary>
    public static Conversion<T> Any<T>() => new object[] { Int, String, Bool, Fsm }.OfType<Conversion<T>>().FirstOrDefault()
        ?? Int.As(number => (int)number, number => number) as Conversion<T>
        ?? new(
            $"<{typeof(T).AssemblyQualifiedName}>",
            (_, value) => ((Foreign<T>)value.Payload).Item,
            (_, item) => Value.Wrapping(Words.Opaque, new Foreign<T>(item)));

    /// <summary>Applies a definition to arguments, or with none gives its value.</summary>
    /// <param name="simulating">As for a statement.</param>
    public static T Call<T>(
        Session session, CompiledSpec spec, delegate*<Machine, Value?, Value> definition, string simulating,
        Conversion<T> result, params Func<Session, Value>[] arguments)
    {
        var (code, isOutermost) = (Value.Thunk(definition), !session.IsEvaluating);
        return session.Invoke(m =>
        {
            spec.Prepare(m);
            m.BeginCall(simulating, isOutermost);
            var applied = arguments.Aggregate(new Value { Word = code }, (function, argument) => Functions.Apply(m, function, argument(session)));
            return result.Read(session, applied);
        });
    }

    private static Value CallHost(Machine m, Value self, Value argument) => ((Func<Value, Value>)self.Payload)(argument);

    private sealed class Foreign<T>(T item)
    {
        public T Item => item;

        // .NET's answer could differ from FL's, which may be symbolic.
        public override bool Equals(object? obj) => throw new Failure($"FL cannot compare or merge values of the .NET type {typeof(T).Name}", null);

        public override int GetHashCode() => 0;
    }
}
