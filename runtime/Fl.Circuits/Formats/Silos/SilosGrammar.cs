using Fl.Diagnostics;
using Superpower;

namespace Fl.Circuits.Silos;

internal abstract record Line;

internal sealed record Alias(Word Name, Word Other) : Line;

internal sealed record Macro(Word Name, Word[] Ports, Line[] Body) : Line;

internal sealed record Call(Word Instance, Word Macro, Word[] Actuals) : Line;

/// <summary>A delay (<c>base,factor</c>) or an input (<c>load*-name</c>); only its position tells which.</summary>
internal sealed record Operand(Word Word, Word? Factor, Word? Load, bool IsNegated);

internal sealed record Component(Word Output, Word Function, Operand[] Operands) : Line;

/// <summary>The subset of SILOS II that the Voss guide gives in its appendix E.</summary>
internal static class SilosGrammar
{
    private const string Plain = "a name", Dotted = "a function such as .nand", LineEnd = "the end of the line";

    private static readonly TokenListParser<string, Word> Name = Tokens.Of(Plain), EndOfLine = Tokens.Of(LineEnd);

    private static readonly TokenListParser<string, Operand> Input =
        Tokens.Of("-").IgnoreThen(Name).Select(name => new Operand(name, null, null, true)).Or(Name.Select(name => new Operand(name, null, null, false)));

    private static readonly TokenListParser<string, Operand> Operand = Input.Then(first => first.IsNegated
        ? Parse.Return<string, Operand>(first)
        : Tokens.Of(",").IgnoreThen(Name).Select(factor => first with { Factor = factor })
            .Or(Tokens.Of("*").IgnoreThen(Input).Select(input => input with { Load = first.Word })).OptionalOrDefault(first));

    // A slash may part the inputs from the outputs.
    private static readonly TokenListParser<string, Word[]> Names =
        Name.Or(Tokens.Of("/")).Many().Select(words => Array.FindAll(words, word => word.Text != "/"));

    private static readonly TokenListParser<string, Line[]> Lines =
        (from output in Name
         from function in Tokens.Of(Dotted, lowerCase: true)
         from operands in Operand.AtLeastOnce()
         select (Line)new Component(output, function, operands))
        .Or(from instance in Tokens.Of("(").IgnoreThen(Name)
            from macro in Name
            from actuals in Names
            select (Line)new Call(instance, macro, actuals))
        .Or(from name in Tokens.Of("$").IgnoreThen(Name)
            from other in Tokens.Of("=").IgnoreThen(Name)
            select (Line)new Alias(name, other))
        .Or(from name in Tokens.Of(".macro").IgnoreThen(Name)
            from ports in Names
            from body in EndOfLine.IgnoreThen(Parse.Ref(() => Lines!))
            from end in Tokens.Of(".eom").IgnoreThen(Name.Many())
            select (Line)new Macro(name, ports, body))
        .Then(line => EndOfLine.Value(line)).Many();

    public static Line[] Read(NetlistFile file)
    {
        var tokens = new Tokens(file);
        var text = tokens.Text;
        for (int at = 0, end; (at = tokens.Skip(at, letter => letter <= ' ')) < text.Length; at = end)
        {
            end = tokens.Skip(at, letter => letter != '\n');
            var line = text.AsSpan(at, end - at).TrimEnd(" \t");
            var remark = line[0] == '$' ? line[1..].ToString().Replace("=", " = ", StringComparison.Ordinal) : "";
            var isAlias = remark.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries) is [_, "=", _] or [_, "=", _, "$", ..];
            var isFrame = line.StartsWith(".title", StringComparison.OrdinalIgnoreCase) || line.Equals(".end", StringComparison.OrdinalIgnoreCase);
            if (line[0] == '*' || (line[0] == '$' && !isAlias) || isFrame)
            {
                continue;
            }
            AddWords(tokens, line[0] == '+' ? at + 1 : at, end);
            if (text.AsSpan(end).TrimStart() is not ['+', ..])
            {
                tokens.Add(LineEnd, end, Math.Min(end + 1, text.Length));
            }
        }
        return tokens.Parse(Lines);
    }

    private static void AddWords(Tokens tokens, int start, int lineEnd)
    {
        var text = tokens.Text;
        for (int at = start, end; (at = tokens.Skip(at, letter => letter is <= ' ' and not '\n')) < lineEnd; at = end)
        {
            if (text[at] is '*' or ',' or '=' or '-' || (at == start && text[at] is '(' or '$'))
            {
                tokens.Add(text[at].ToString(), at, end = at + 1);
                continue;
            }
            end = tokens.Skip(at, letter => letter is > ' ' and not ('*' or ',' or '=') && Spelling.DescribeLookalike(letter) is null);
            var word = end > at ? text[at..end].ToLowerInvariant() : throw tokens.BadCharacter(at);
            if (word == "$")
            {
                return;
            }
            tokens.Nest(word == ".macro" ? 1 : word == ".eom" ? -1 : 0, at);
            tokens.Add(word is ".macro" or ".eom" or "/" ? word : word is ['.', >= 'a' and <= 'z', ..] ? Dotted : Plain, at, end);
        }
    }
}
