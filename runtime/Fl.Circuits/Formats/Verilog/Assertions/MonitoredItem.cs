namespace Fl.Circuits.Verilog;

/// <summary>An item of a module, such as an always block or an assertion, before which the monitors of its assertions are put.</summary>
internal sealed class MonitoredItem(VerilogMonitors design, VerilogTokens text, AssertionScopes scopes, int first, int end)
{
    private readonly VerilogProcedure? procedure =
        text[first] is "always" or "always_comb" or "always_ff" or "always_latch" or "initial" ? new(text, first) : null;
    private string declarations = "", prologue = "";

    /// <summary>The semicolon after the header of its module, if it is in one.</summary>
    public required int? Header { get; init; }

    private bool IsContinuous => text[first] is "assign" or "wire" or "logic" or "reg";

    public void Rewrite(List<AssertionStatement> statements)
    {
        if (Header is null || (procedure is null && !IsContinuous && statements.FirstOrDefault()?.First != first))
        {
            statements.ForEach(RefuseOutOfPlace);
            return;
        }
        var isPlain = procedure is not null && !VerilogAssertions.Assigns(text, first, end);
        var byFirst = statements.ToDictionary(statement => statement.First);
        for (var at = first; at < end; at++)
        {
            if (byFirst.TryGetValue(at, out var statement))
            {
                at = (design.IsHidden(text, at) ? statement.End : Rewrite(statement, statements)) - 1;
            }
            else if (MonitorWriter.IsSampled(text[at]) && procedure is not { IsInitial: true })
            {
                at = RewriteSampled(at, isPlain) - 1;
            }
            else if (VerilogFreeValues.IsFunction(text[at]) && (procedure is null || (!procedure.IsInitial && procedure.Locals.Count == 0)))
            {
                declarations += VerilogFreeValues.Respell(text, at, procedure is null ? first : null, design.Fresh);
            }
        }
        Place();
    }

    private static PropertyKind KindOf(string keyword) =>
        keyword switch { "assert" => PropertyKind.Assert, "cover" => PropertyKind.Cover, _ => PropertyKind.Assume };

    private static string Fold(string variable, PropertyKind kind, string test) =>
        $"{variable} = {variable} {(kind == PropertyKind.Cover ? "||" : "&&")} ({test});";

    private MonitorWriter NewMonitor(int at) => new(design.Fresh)
    {
        Clock = procedure is { IsClocked: true } ? procedure.Clock : scopes.Clocking(null, at),
        Locals = procedure?.Locals ?? [],
    };

    private Property Unsupported(AssertionStatement statement, string reason) => VerilogMonitors.Unsupported(design.PlaceOf(text, statement.Keyword), reason);

    private string Refusal(AssertionStatement statement, string reason) =>
        $"wire {MonitorNames.Level}{design.Register(Unsupported(statement, reason))} = 1'b0; ";

    private void RefuseOutOfPlace(AssertionStatement statement)
    {
        var reason = Header is null ? "it is in no module" : $"it is inside a {(text[first] == "final" ? "final block" : text[first])}";
        if (Header is { } semicolon)
        {
            text.Wrap(semicolon, semicolon + 1, "", Refusal(statement, reason));
        }
        else
        {
            design.Outside.Add(Unsupported(statement, reason));
        }
    }

    private void Place()
    {
        if (prologue.Length > 0)
        {
            text.Wrap(procedure!.Body, end, $" begin {prologue}", " end ");
        }
        if (declarations.Length == 0)
        {
            return;
        }
        var start = first;
        while (text[start - 1] == ")" && text[start - 2] == "*" && text[text.OpenerOf(start - 1) + 1] == "*")
        {
            start = text.OpenerOf(start - 1);
        }

        // The lone item of a generate construct is a block of its own already.
        var isAlone = text[start - 1] is ")" or "else" or ":" or "default";
        text.Wrap(start, end, $" {(isAlone ? "begin " : "")}{declarations} ", isAlone ? " end " : "");
    }

    /// <summary>Gives the token after the call. What cannot be kept in flip-flops is left as it is.</summary>
    /// <param name="isPlain">Whether the item assigns nothing, so that only assertions see the value.</param>
    private int RewriteSampled(int call, bool isPlain)
    {
        var (monitor, after) = (NewMonitor(call), MonitorWriter.EndOfCall(text, call));
        try
        {
            if (monitor.Clock is not null || isPlain)
            {
                text.Rewrite(call, after, monitor.Sampled(text, call));
                declarations += monitor.Items;
            }
        }
        catch (UnsupportedAssertionException refusal) when (isPlain)
        {
            declarations += Refusal(new AssertionStatement(call, call, call, after), refusal.Message);
        }
        catch (UnsupportedAssertionException)
        {
            return call + 1;
        }
        return after;
    }

    /// <summary>Gives the token from which to go on.</summary>
    private int Rewrite(AssertionStatement statement, List<AssertionStatement> all)
    {
        var (monitor, assigns) = (NewMonitor(statement.First), VerilogAssertions.Assigns(text, statement));
        var label = statement.First < statement.Keyword ? text[statement.First].TrimStart('\\') : "";
        var property = new Property(KindOf(text[statement.Keyword]), 0, design.PlaceOf(text, statement.Keyword), label);
        try
        {
            var holdsAnother = all.Exists(inner => inner.First > statement.Keyword && inner.First < statement.End);
            if (holdsAnother || (assigns && statement.Condition > statement.Keyword + 1))
            {
                throw new UnsupportedAssertionException("its action holds more than messages");
            }
            var replacement = Monitor(statement, property, monitor);
            declarations += monitor.Items;
            if (!assigns)
            {
                text.Rewrite(statement.First, statement.End, replacement);
                return statement.End;
            }
            VerilogAssertions.KeepAction(text, statement);
            text.Wrap(statement.First, statement.End, $" begin {replacement} ", " end ");
            return statement.Condition;
        }
        catch (UnsupportedAssertionException refusal)
        {
            declarations += Refusal(statement, refusal.Message);
            return statement.End;
        }
    }

    /// <summary>Writes an assertion's monitor, and gives what is to stand in its place.</summary>
    private string Monitor(AssertionStatement statement, Property property, MonitorWriter monitor)
    {
        var (inner, close) = (statement.Condition + 1, text.Skip(statement.Condition) - 1);
        var (parser, own) = (new PropertyParser(scopes, monitor, statement.First), monitor.Clock);
        var isConcurrent = text[statement.Keyword + 1] is "property" or "sequence";
        var claim = isConcurrent ? parser.Parse(text, inner, close, isWhole: true) : new Temporal.Condition(monitor.Expression(text, inner, close));
        var disable = parser.Disable ?? (isConcurrent && scopes.Disable(statement.First) is var (from, to) ? monitor.Expression(text, from, to) : "1'b0");
        if (procedure is { IsClocked: true } && parser.Clock is { } stated && (own is null || !MonitorWriter.IsSameEvent(own, stated)))
        {
            throw new UnsupportedAssertionException("its clock is not that of its block");
        }
        var hasClock = procedure is { IsClocked: true } || (isConcurrent && monitor.Clock is not null);

        // slang makes nothing of a variable that only the branch of a reset assigns, so an assertion there is taken out of its block.
        var staysInPlace = procedure is not null && (procedure.IsSynchronous(statement.First) || (procedure.IsCombinational && !hasClock));
        if (claim is Temporal.Condition(var test) && staysInPlace)
        {
            return InPlace(property, monitor, property.Kind == PropertyKind.Cover ? $"!({disable}) && ({test})" : $"({disable}) || ({test})");
        }
        if (procedure is { IsInitial: false, IsClocked: false, IsCombinational: false })
        {
            throw new UnsupportedAssertionException("its always block has no event control");
        }
        var guard = procedure?.GuardOf(statement, monitor) ?? "1'b1";
        var start = monitor.Wire(procedure is { IsInitial: true } ? $"{monitor.FirstCycle()} && {guard}" : guard);
        Apart(property, monitor, claim, start, monitor.Wire($"1'b0 || ({disable})"), hasClock);
        return procedure is null ? "" : ";";
    }

    private string InPlace(Property property, MonitorWriter monitor, string test)
    {
        var variable = (procedure!.IsClocked ? MonitorNames.Edge : MonitorNames.Level) + design.Register(property);
        monitor.Add($"reg {variable};");
        prologue += procedure.IsClocked ? "" : $"{variable} = 1'b{(property.Kind == PropertyKind.Cover ? 0 : 1)}; ";
        return Fold(variable, property.Kind, test);
    }

    private void Apart(Property property, MonitorWriter monitor, Temporal claim, string start, string disable, bool hasClock)
    {
        var sequences = new SequenceMonitor(monitor, disable);

        // A covered implication is met when both of its sides are.
        static Temporal Met(Temporal claim) => claim is Temporal.Implies(var left, var right) ? new Temporal.Delay(left, "0", "0", Met(right)) : claim;
        var value = property.Kind == PropertyKind.Cover
            ? $"!{disable} && {sequences.Matches(Met(claim), start)}"
            : $"{disable} || !{sequences.Failures(claim, start)}";
        var edge = hasClock ? monitor.Edge() : null;
        var variable = (hasClock ? MonitorNames.Edge : MonitorNames.Level) + design.Register(property);
        monitor.Add(edge is null ? $"wire {variable} = {value};" : $"reg {variable}; always @({edge}) {Fold(variable, property.Kind, value)}");
    }
}
