using Fl.Compiler.Core;
using Fl.Compiler.Optimising;

namespace Fl.Compiler.Emit;

/// <summary>What a method is the code of.</summary>
/// <param name="Routine">The function whose body it is, if it has a name.</param>
/// <param name="Into">The thunk that it may write its result into.</param>
/// <param name="IsFunction">Whether its tail calls must take no stack. A thunk's frame stays anyway.</param>
internal sealed record MethodRole(Routine? Routine, string Into, bool IsFunction, bool RunsOnce, Form Result = Form.Value, RunAhead? Ahead = null);

/// <summary>Writes the statements that evaluate a term.</summary>
internal sealed class BodyWriter(UnitWriter unit, MethodWriter code, MethodRole role)
{
    private const int LongestExpression = 100;

    private readonly Allocations heap = new(unit, code, role.RunsOnce, role.Ahead);
    private Operand[] loopVariables = [];

    public void WriteBody(Term body)
    {
        if (role.Routine is { } self && Results.Leaves(body).Exists(IsSelfCall))
        {
            loopVariables = Array.ConvertAll(self.Parameters, parameter => code[parameter]);
            code.Line("again:");
        }

        // Every cycle of calls passes through a recursive routine or a function value.
        if (role.IsFunction && (role.Routine?.IsRecursive ?? body.Descendants().Any(term => term is Apply)))
        {
            code.Line("m.Enter();");
        }
        Write(body, new Sink(role.Result));
    }

    /// <summary>Writes the entry that evaluates and unboxes a worker's arguments.</summary>
    public void WriteEntry(Routine routine)
    {
        var arguments = Arguments(routine, Array.ConvertAll(routine.Parameters, Term (parameter) => new Local(parameter)));
        Deliver(new Operand(CallOf(routine, arguments, role.Into), routine.WorkerResult), new Sink(Form.Value));
    }

    private void Write(Term term, Sink sink)
    {
        switch (term)
        {
            case Let or LetRec or Match { Arms.Length: 1 }:
                Write(Bind(term), sink);
                break;
            case Match match:
                code.Switch(Subject(match), match.Arms, body => Write(body, sink));
                break;
            case If choice:
                WriteIf(choice, sink);
                break;
            case Apply call when sink.Target is null || (sink.Held is not null && MustJump(call)):
                WriteTailCall(call, sink);
                break;
            case Construct { IsConstant: false } construct when role.Into != "null" && (sink.Target is null || sink.Held is not null):
                var fields = Array.ConvertAll(construct.Children, heap.Boxed);
                var into = sink.Held is null ? role.Into : $"{sink.Held} ? null : {role.Into}";
                var second = fields.ElementAtOrDefault(1) ?? "null";
                Deliver(new Operand($"Value.Of({into}, {CSharp.Word(construct.Word)}, {fields[0]}, {second})", Form.Value), sink);
                break;
            default:
                Deliver(Evaluate(term), sink);
                break;
        }
    }

    private void Deliver(Operand result, Sink sink) => code.Line(
        sink.Target is not null ? $"{sink.Target} = {code.As(sink.Form, result)};"
        : sink.Form == Form.Value && result.Form == Form.Integer && role.Into != "null" ? $"return Value.Of({role.Into}, {result.Code});"
        : $"return {code.As(sink.Form, result)};");

    private Operand Evaluate(Term term)
    {
        switch (term)
        {
            case Local local:
                return code[local.Var] = Force(code[local.Var]);
            case Global or Literal or Construct or Lambda:
                return Force(heap.Delay(term));
            case Let or LetRec or Match { Arms.Length: 1 }:
                return Evaluate(Bind(term));
            case Primitive call:
                return EvaluatePrimitive(call);
            case Apply call:
                var (text, form) = Prepare(call);
                var value = code.Declare(form, text("null"));
                return IsScalar(call) ? new Operand(code.As(Form.Bool, value), Form.Bool) : value;
            default:
                var result = code.Declare(IsScalar(term) ? Form.Bool : Results.Leaves(term).TrueForAll(Results.IsInteger) ? Form.Integer : Form.Value, null);
                Write(term, new Sink(result.Form, result.Code));
                return result;
        }
    }

    private Operand Force(Operand operand)
    {
        if (operand.Form != Form.Lazy)
        {
            return operand;
        }
        operand = code.Named(operand);
        code.Line($"{operand.Code}.Force(m);");
        return operand with { Form = Form.Value };
    }

    /// <summary>Writes what comes before the one body of a term, and gives that body.</summary>
    private Term Bind(Term term)
    {
        if (term is Match match)
        {
            return code.Open(Subject(match), match.Arms[0]);
        }
        if (term is not Let let)
        {
            heap.Tie((LetRec)term);
            return ((LetRec)term).Body;
        }
        var demanded = let.IsStrict ? [let.Var] : unit.Plan.IsOptimised ? new Demand(unit.Plan.Of).Of(let.Body).Variables : [];
        var before = Array.IndexOf(demanded, let.Var);
        for (var i = 0; i < before; i++)
        {
            Evaluate(new Local(demanded[i]));
        }
        code[let.Var] = code.Named(before >= 0 ? Evaluate(let.Value) : heap.Delay(let.Value), let.Var.Name);
        return let.Body;
    }

    private string Subject(Match match) => code.Named(new Operand(code.As(Form.Value, Evaluate(match.Subject)), Form.Value)).Code;

    private void WriteIf(If choice, Sink sink)
    {
        var condition = Evaluate(choice.Condition);
        if (condition.Form == Form.Bool || IsScalar(choice.Condition))
        {
            code.Block($"if ({code.As(Form.Bool, condition)})", () => Write(choice.Then, sink));
            if (sink.Target is null)
            {
                Write(choice.Else, sink);
            }
            else
            {
                code.Block("else", () => Write(choice.Else, sink));
            }
            return;
        }

        // Each branch is written once, and serves a scalar condition and a symbolic one alike.
        var tested = code.As(Form.Value, code.Named(condition));
        var held = (sink.Target is null || sink.Held is not null) && Results.Leaves(choice).OfType<Apply>().Any(MustJump)
            ? code.Declare(Form.Bool, $"{(sink.Held is null ? "" : sink.Held + " || ")}{tested}.Word == Words.Symbolic", "held").Code : null;
        CountBranches(1);
        var (then, otherwise) = (Branch(choice.Then, "Words.False"), Branch(choice.Else, "Words.True"));
        CountBranches(-1);
        code.Place = choice.Site;
        Deliver(new Operand($"Structures.Merge(m, {tested}, {then}, {otherwise}, {CSharp.String(choice.Site?.Encode())})", Form.Value), sink);

        void CountBranches(int change)
        {
            if (choice.GuardsCells)
            {
                code.Line($"m.CountBranches({tested}, {change});");
            }
        }

        string Branch(Term branch, string skippedBy)
        {
            if (branch.IsConstant)
            {
                return heap.Boxed(branch);
            }
            var result = code.Declare(Form.Value, "null").Code;
            code.Block($"if ({tested}.Word != {skippedBy})", () => Write(branch, new Sink(Form.Value, result, held)));
            return result;
        }
    }

    private void WriteTailCall(Apply call, Sink sink)
    {
        if (IsSelfCall(call))
        {
            var arguments = Arguments(role.Routine!, call.Arguments);
            Jump(() => code.Loop(loopVariables, arguments), new Operand(CallOf(role.Routine!, arguments, "null"), role.Result));
            return;
        }
        var (text, form) = Prepare(call);
        Operand InTail() => new(MustJump(call) ? $"Functions.Tail({text(role.Into)})" : text(role.Into), form);
        Jump(() => Deliver(InTail(), new Sink(role.Result)), new Operand(text("null"), form));

        void Jump(Action jump, Operand ordinaryCall)
        {
            if (sink.Held is null)
            {
                jump();
                return;
            }
            code.Block($"if (!{sink.Held})", jump);
            Deliver(ordinaryCall, sink);
        }
    }

    /// <summary>Gets the arguments ready, and gives the call as a function of the thunk to write into.</summary>
    private (Func<string, string> Text, Form Form) Prepare(Apply call)
    {
        if (call.Callee is { Arity: > 0 } callee)
        {
            var routine = unit.Plan.Of(callee);
            var arguments = Arguments(routine, call.Arguments);
            code.Place = call.Site;
            code.Calls.Add((unit.UsesWorker(routine) ? UnitWriter.WorkerName(routine) : routine.Method, call.Site));
            return (into => CallOf(routine, arguments, into), unit.UsesWorker(routine) ? routine.WorkerResult : Form.Value);
        }
        var function = call.Function.IsAtom ? heap.Delay(call.Function) : Evaluate(call.Function);
        var text = $"Functions.Apply(m, {code.As(Form.Lazy, function)}, {string.Join(", ", call.Arguments.Select(heap.Boxed))})";
        code.Place = call.Site;
        return (_ => text, Form.Value);
    }

    private string[] Arguments(Routine callee, Term[] arguments)
    {
        var operands = new Operand?[arguments.Length];
        foreach (var i in callee.Demands)
        {
            operands[i] = Evaluate(arguments[i]);
        }
        Operand Delayed(int i) => heap.Delay(arguments[i], callee == role.Routine ? callee.Parameters[i] : null);
        return [.. operands.Select((operand, i) => code.As(unit.UsesWorker(callee) ? callee.Worker![i] : Form.Lazy, operand ?? Delayed(i)))];
    }

    private static string CallOf(Primitive call, IEnumerable<string> arguments)
    {
        string[] machine = call.Builtin.TakesMachine ? ["m"] : [];
        string[] site = call.Builtin.TakesSite ? [CSharp.String(call.Site?.Encode())] : [];
        return $"{call.Builtin.Method}({string.Join(", ", [.. machine, .. arguments, .. site])})";
    }

    private string CallOf(Routine callee, string[] arguments, string into) => unit.UsesWorker(callee)
        ? $"{UnitWriter.WorkerName(callee)}(m, {(callee.WorkerResult == Form.Value ? into + ", " : "")}{string.Join(", ", arguments)})"
        : $"{unit.Entry(callee)}(m, {into}, {string.Join(", ", arguments)})";

    private Operand EvaluatePrimitive(Primitive call)
    {
        var builtin = call.Builtin;
        var operands = call.Children.Select((argument, i) => builtin.Parameters[i] == Form.Lazy ? heap.Delay(argument) : Evaluate(argument)).ToList();
        var arguments = operands.Select((operand, i) => code.As(builtin.Parameters[i], operand));
        code.Place = call.Site;
        var result = (builtin.Name, operands) switch
        {
            ("NOT", [{ Form: Form.Bool } only]) => new Operand($"!{only.Code}", Form.Bool),

            // C# joins a whole chain of strings in one step.
            ("^", _) => new Operand(string.Join(" + ", arguments), Form.String),
            _ => new Operand(CallOf(call, arguments), builtin.Result),
        };
        if (result.Form == Form.Void)
        {
            code.Line($"{result.Code};");
            return heap.Delay(Term.Unit);
        }
        return builtin.IsTotal && result.Form != Form.Value && result.Code.Length < 2 * LongestExpression ? result : code.Declare(result.Form, result.Code);
    }

    private bool IsScalar(Term term) => Results.IsScalar(term, unit.Plan.Of);

    private bool IsSelfCall(Term term) => term is Apply { Callee: { Arity: > 0 } callee } && unit.Plan.Of(callee) == role.Routine;

    private bool MustJump(Apply call) => role.IsFunction && (IsSelfCall(call) || unit.Plan.TailCalls.NeedsMark(role.Routine, call));

    /// <summary>Where a result goes: to the caller, or to a target variable.</summary>
    /// <param name="Held">If set, the target is needed only while this is true; otherwise the term is in tail position.</param>
    private sealed record Sink(Form Form, string? Target = null, string? Held = null);
}
