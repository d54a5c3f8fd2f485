namespace Fl.Circuits.Liberty;

/// <summary>Liberty's Boolean expressions. From the tightest: not (<c>!</c> or <c>'</c>), <c>^</c>, and (also a space), or.</summary>
internal sealed class LibertyFunction(string text, Place place, GateGraph graph, Func<string, Signal?> valueOf)
{
    private int at, depth;

    private char Next
    {
        get
        {
            at = text.Length - text.AsSpan(at).TrimStart().Length;
            return at < text.Length ? text[at] : '\0';
        }
    }

    public Signal Read()
    {
        var value = Sum();
        return at == text.Length ? value : throw Malformed();
    }

    private static bool IsInName(char letter) => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '[' or ':' or ']';

    private Diagnostics.DiagnosticException Malformed() => place.Error($"\"{text}\" is not a Boolean expression");

    private bool Takes(string marks)
    {
        var isThere = marks.Contains(Next, StringComparison.Ordinal);
        at += isThere ? 1 : 0;
        return isThere;
    }

    private Signal Sum()
    {
        var value = Product();
        while (Takes("+|"))
        {
            value = graph.Or(value, Product());
        }
        return value;
    }

    private Signal Product()
    {
        var value = Parity();
        while (Takes("*&") || IsInName(Next) || Next is '(' or '!')
        {
            value = graph.And(value, Parity());
        }
        return value;
    }

    private Signal Parity()
    {
        var value = Operand();
        while (Takes("^"))
        {
            value = graph.Xor(value, Operand());
        }
        return value;
    }

    private Signal Operand()
    {
        if (++depth > Limits.Nesting)
        {
            throw place.Limit($"an expression may be nested {Limits.Nesting} deep");
        }
        var value = Takes("!") ? !Operand() : Takes("(") ? Bracketed() : Named();
        while (Takes("'"))
        {
            value = !value;
        }
        depth--;
        return value;
    }

    private Signal Bracketed()
    {
        var value = Sum();
        return Takes(")") ? value : throw Malformed();
    }

    private Signal Named()
    {
        var start = at;
        while (at < text.Length && IsInName(text[at]))
        {
            at++;
        }
        var name = text[start..at];
        return name switch
        {
            "" => throw Malformed(),
            "0" => Signal.Zero,
            "1" => Signal.One,
            _ => valueOf(name) ?? throw place.Error($"\"{name}\" is no pin or state of this cell"),
        };
    }
}
