using Fl.Circuits;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Builtins;

/// <summary>Reads the Set and tern values of EXE.fl into a circuit. It keeps its own stacks, since a netlist nests as deep as it is long.</summary>
internal sealed class FsmReader(Machine m)
{
    private readonly Dictionary<Value, Signal?> signals = new(ReferenceEqualityComparer.Instance);

    // The constructors, in the order in which EXE.fl declares them.
    private enum Tern { One, Zero, X, Z, Val, And, Or, Not, Before, Select, Choose, Rails, Driven }

    private enum Set { Empty, Element, Union, Sequential, RegDrv, Wire, Aliases, Initially, Ports }

    /// <summary>A set to read, or with none, a point in a Sequential: its start, its middle or its end.</summary>
    private sealed record Piece(Value? Set, int Point = 0);

    public Circuit Read(Value set)
    {
        var steps = Flatten(set);
        var builder = new FsmBuilder(steps.Where(step => step.Set is { } part && (Set)NumberOf(part) == Set.Aliases).Select(step => Names(step.Set!.A)));
        var marks = new Stack<int>();
        foreach (var (part, point) in steps)
        {
            if (part is not null)
            {
                Add(builder, (Set)NumberOf(part), part.A.Forced(m));
            }
            else if (point < 2)
            {
                marks.Push(builder.DriverCount);
            }
            else
            {
                var middle = marks.Pop();
                builder.Override(marks.Pop(), middle);
            }
        }
        return builder.Build();
    }

    private static int NumberOf(Value value) => (int)((value.Word - Words.Constructor(0)) >> 8);

    private List<Piece> Flatten(Value set)
    {
        var (steps, pending) = (new List<Piece>(), new Stack<Piece>([new Piece(set)]));
        while (pending.TryPop(out var step))
        {
            m.Tick();
            if (steps.Count + pending.Count > Circuits.Limits.Instances)
            {
                throw DiagnosticException.Limit($"a Set may have {Circuits.Limits.Instances:N0} parts");
            }
            switch (step.Set is { } part ? (Set?)NumberOf(part.Forced(m)) : null)
            {
                case Set.Union:
                    Array.ForEach([new Piece(step.Set!.B), new Piece(step.Set.A)], pending.Push);
                    break;
                case Set.Sequential:
                    Array.ForEach([new Piece(null, 2), new Piece(step.Set!.B), new Piece(null, 1), new Piece(step.Set.A), new Piece(null, 0)], pending.Push);
                    break;
                case not Set.Empty:
                    steps.Add(step);
                    break;
            }
        }
        return steps;
    }

    private void Add(FsmBuilder builder, Set kind, Value field)
    {
        switch (kind)
        {
            case Set.Element or Set.RegDrv:
                var node = builder.Node(field.A.Forced(m).Text);
                var drivers = field.B.Items(m);
                drivers.ForEach(driver => builder.Drive(node, SignalOf(builder, driver.A), SignalOf(builder, driver.B), keepsValue: kind == Set.RegDrv));
                if (kind == Set.RegDrv && drivers.Count == 0)
                {
                    builder.Drive(node, Signal.Zero, Signal.X, keepsValue: true);
                }
                break;
            case Set.Wire:
                builder.Wire(builder.Node(field.A.Forced(m).Text), SignalOf(builder, field.B));
                break;
            case Set.Initially:
                builder.Initialise(builder.Node(field.A.Forced(m).Text), SignalOf(builder, field.B));
                break;
            case Set.Ports:
                builder.DeclarePorts(Names(field.A), Names(field.B));
                break;
        }
    }

    private string[] Names(Value list) => [.. list.Items(m).Select(name => name.Text)];

    private Signal SignalOf(FsmBuilder builder, Value root)
    {
        for (var pending = new Stack<(Value Term, bool IsReady)>([(root, false)]); pending.TryPop(out var next);)
        {
            m.Tick();
            if (next.IsReady)
            {
                signals[next.Term] = Combine(builder, next.Term, Array.ConvertAll(Operands(next.Term), operand => signals[operand]!.Value));
            }
            else if (signals.TryAdd(next.Term.Forced(m), null))
            {
                pending.Push((next.Term, true));
                Array.ForEach([.. Enumerable.Reverse(Operands(next.Term))], operand => pending.Push((operand, false)));
            }
            else if (signals[next.Term] is null)
            {
                throw DiagnosticException.Error("this tern contains itself", hint: "feed a value back through a node, with Val");
            }
            if (pending.Count > Circuits.Limits.Instances)
            {
                throw DiagnosticException.Limit($"a tern may be {Circuits.Limits.Instances:N0} deep");
            }
        }
        return signals[root]!.Value;
    }

    private Value[] Operands(Value term) => (Tern)NumberOf(term) switch
    {
        Tern.Not or Tern.Before => [term.A],
        Tern.And or Tern.Or or Tern.Rails => [term.A, term.B],
        Tern.Select or Tern.Choose => [term.A, term.B.Forced(m).A, term.B.B],
        _ => [],
    };

    private Signal Combine(FsmBuilder builder, Value term, Signal[] operands) => (Tern)NumberOf(term) switch
    {
        Tern.One => Signal.One,
        Tern.Zero => Signal.Zero,
        Tern.X => Signal.X,
        Tern.Z => builder.Rails(Signal.Zero, Signal.Zero),
        Tern.Val => builder.ValueOf(term.A.Forced(m).Text),
        Tern.And => builder.Graph.And(operands[0], operands[1]),
        Tern.Or => builder.Graph.Or(operands[0], operands[1]),
        Tern.Not => !operands[0],
        Tern.Before => builder.Graph.Previous(operands[0]),
        Tern.Select => builder.Graph.Select(operands[0], operands[1], operands[2]),
        Tern.Choose => builder.Graph.Choose(operands[0], operands[1], operands[2]),
        Tern.Rails => builder.Rails(operands[0], operands[1]),
        _ => builder.Graph.Driven(builder.Node(term.A.Forced(m).Text)),
    };
}
