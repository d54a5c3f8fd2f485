namespace Fl.Circuits.Verilog;

/// <summary>An always block or an initial block.</summary>
internal sealed class VerilogProcedure
{
    private readonly VerilogTokens text;

    public VerilogProcedure(VerilogTokens text, int keyword)
    {
        (this.text, Keyword, End) = (text, keyword, text.EndOfStatement(keyword + 1));
        var hasEvent = !IsInitial && text[keyword + 1] == "@";
        Body = Math.Min(End, hasEvent ? text.Skip(keyword + 2) : keyword + 1);
        Edges = [.. Enumerable.Range(keyword, Body - keyword).Where(at => text[at] is "posedge" or "negedge" or "edge")];
        IsCombinational = Edges.Count == 0 && (hasEvent || text[keyword] is "always_comb" or "always_latch");
    }

    public int Keyword { get; }

    /// <summary>The statement after its event control.</summary>
    public int Body { get; }

    public int End { get; }

    public bool IsInitial => text[Keyword] == "initial";

    public bool IsCombinational { get; }

    public bool IsClocked => Edges.Count > 0;

    /// <summary>Its one edge that no leading <c>if</c> tests, as one does a reset.</summary>
    public string? Clock
    {
        get
        {
            var tested = Resets().Tested;
            var events = Edges.ConvertAll(edge => (First: edge, End: text.Find(edge, "or", ",")));
            var clocks = events.FindAll(edge => !tested.Contains(text[text.NameBefore(edge.End - (text[edge.End - 1] == ")" ? 1 : 0))]));
            return clocks is [var only] ? text.Copy(only.First, only.End) : null;
        }
    }

    /// <summary>The variables that it declares, or steps in a loop.</summary>
    public HashSet<string> Locals => field ??= [.. Enumerable.Range(Body, End - Body).SelectMany(LocalsAt).Select(name => text[name])];

    /// <summary>The variables that it assigns at once.</summary>
    public HashSet<string> Assigned =>
        field ??= [.. Enumerable.Range(Body, End - Body).Where(at => text.IsName(at) && text[text.SkipReference(at)] == "=").Select(at => text[at])];

    private List<int> Edges { get; }

    /// <summary>Whether a token comes after the branches of all asynchronous resets.</summary>
    public bool IsSynchronous(int at) => IsClocked && at >= Resets().End;

    /// <summary>The condition under which a statement is reached, for use outside the block.</summary>
    public string GuardOf(AssertionStatement statement, MonitorWriter monitor)
    {
        var (guard, at) = ("1'b1", Body);
        RequireOuter(statement.Condition);
        while (at != statement.First)
        {
            if (text[at] == "if" && text[at + 1] == "(")
            {
                RequireOuter(at + 1);
                var then = text.Skip(at + 1);
                var isThen = statement.First < text.EndOfStatement(then);
                guard += $" && {(isThen ? "" : "!")}{monitor.Expression(text, at + 1, then)}";
                at = isThen ? then : text.EndOfStatement(then) + 1;
            }
            else
            {
                at = text[at] == "begin" ? StatementAround(at, statement.First)
                    : throw new UnsupportedAssertionException("in this block it may only stand under begin and if");
            }
        }
        return guard;
    }

    private int StatementAround(int begin, int inner)
    {
        var at = begin + (text[begin + 1] == ":" ? 3 : 1);
        for (int next; (next = text.EndOfStatement(at)) <= inner && next > at; at = next)
        {
            if (text[at] is "#" or "@" or "wait" or "repeat" or "while" or "forever" or "disable")
            {
                throw new UnsupportedAssertionException($"it comes after \"{text[at]}\"");
            }
        }
        return at;
    }

    private void RequireOuter(int bracket)
    {
        var words = Enumerable.Range(bracket, text.Skip(bracket) - bracket).Select(at => text[at]);
        if (words.FirstOrDefault(word => Locals.Contains(word) || Assigned.Contains(word)) is { } own)
        {
            throw new UnsupportedAssertionException($"it reads {own}, which its own block assigns");
        }
    }

    private (HashSet<string> Tested, int End) Resets()
    {
        var (tested, at) = (new HashSet<string>(), Body);
        for (var found = 1; found < Edges.Count; found++)
        {
            at = text.Find(at, "if", "endmodule");
            if (at < End && text[at] == "if")
            {
                tested.UnionWith(Enumerable.Range(at, text.Skip(at + 1) - at).Select(word => text[word]));
                at = text.EndOfStatement(text.Skip(at + 1));
            }
        }
        return (tested, at);
    }

    private IEnumerable<int> LocalsAt(int at)
    {
        if (text[at] is "for" or "foreach" && text[at + 1] == "(")
        {
            var header = Enumerable.Range(at + 2, text.Find(at + 2, ";") - at - 2).Where(text.IsName);
            return header.Where(name => text[at] == "for" ? text[name + 1] == "=" : text[name - 1] is "[" or ",");
        }
        var isUserType = text.IsName(at) && text.IsName(at + 1) && text[at + 2] is ";" or "=" or "," or "[" && text[at - 1] is ";" or "begin" or "automatic"
            && text[at] is not ("begin" or "else" or "end" or "endcase" or "do" or "disable");
        return text.DeclaresSignal(at) || (text.IsIntegerType(at) && text[at + 1] != "'") || isUserType ? text.DeclaredNames(at) : [];
    }
}
