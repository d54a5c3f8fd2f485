namespace Fl.Circuits.Vhdl;

/// <summary>
/// Finds the uses of functions that <see cref="GhdlMends"/> cannot reach: those in the declaration of a package or an entity,
/// where an alias would be seen from outside, or would come too late. A use is passed over only if it is plainly harmless.
/// </summary>
internal sealed class VhdlInterfaces(List<VhdlText> texts, VhdlOutline outline)
{
    private readonly ILookup<string, VhdlMention> typesOf = texts.SelectMany(Declared).ToLookup(each => each.Name, each => each.Type);
    private readonly bool usesSynopsys = texts.Exists(text =>
        Enumerable.Range(0, text.Count).Any(at => text[at] is "std_logic_unsigned" or "std_logic_signed" or "std_logic_arith"));

    /// <summary>The tokens of a text that are in no architecture and no package body.</summary>
    public IEnumerable<int> TokensOf(VhdlText text)
    {
        var (starts, isInBody) = (outline.Bodies.Where(body => body.Text == text).Select(body => body.At).ToHashSet(), false);
        for (var at = 0; at < text.Count; at++)
        {
            var startsUnit = text[at - 1] is ";" or "" && (text[at], text[at + 2]) is ("entity" or "package", "is") or ("configuration", "of");
            isInBody = starts.Contains(at) || (isInBody && !startsUnit);
            if (!isInBody)
            {
                yield return at;
            }
        }
    }

    public static bool StartsSubprogramBody(VhdlText text, int at) => text[at] is "function" or "procedure" && text[at - 1] is not ("end" or ":")
        && text.Find(at, "is", ";") is var word && text[word] == "is" && text[word + 1] is not ("new" or "<") && text[word + 2] is not (";" or ")");

    public bool MayResizeSigned(VhdlText text, int at) => text[at] == "resize" && text[at + 1] == "(" && text[at - 1] != "function"
        && text[at + 2] is not ("unsigned" or "to_unsigned") && !(text[at + 3] == "," && IsAlways(text[at + 2], type => type.Text[type.At] == "unsigned"));

    /// <summary>The end of an expression that starts here, if it may be a vector to which GHDL gives wrong bounds.</summary>
    public int? EndOfMisnumbered(VhdlText text, int first)
    {
        if (text[first - 1] is not ("(" or "," or "=>" or ":="))
        {
            return null;
        }
        var end = text.Find(first, ",", ";", "=>", ":", "to", "downto");
        var isSuspect = text[end] is "," or ";" or ")" && Words(text, first, end).Any(at => Misnumbers(text[at]));
        return isSuspect && !IsScalar(text, first, end, 0) ? end : null;
    }

    private static IEnumerable<int> Words(VhdlText text, int first, int end)
    {
        for (var at = first; at < end; at = text.Skip(at))
        {
            yield return at;
        }
    }

    /// <summary>Each name that is given a type: an object, a field of a record, or a function.</summary>
    private static IEnumerable<(string Name, VhdlMention Type)> Declared(VhdlText text)
    {
        for (var at = 0; at < text.Count; at++)
        {
            if (text[at] == "function" && text[at - 1] != "end" && text.Find(at, "return", ";") is var word && text[word] == "return")
            {
                yield return (text[at + 1], new VhdlMention(text, word + 1, null));
            }
            for (var name = at - 1; text[at] == ":" && (name == at - 1 || text[name + 1] == ","); name -= 2)
            {
                yield return (text[name], new VhdlMention(text, at + (text[at + 1] is "in" or "out" or "inout" or "buffer" ? 2 : 1), null));
            }
        }
    }

    private bool Misnumbers(string word) => word is "not" or "and" or "or" or "xor" or "nand" or "nor" or "xnor" or "sll" or "srl" or "rol" or "ror" or "to_x01"
        || (usesSynopsys && word is "+" or "-" or "abs");

    private bool IsAlways(string name, Func<VhdlMention, bool> test) => typesOf.Contains(name) && typesOf[name].All(test);

    private bool IsScalar(VhdlText text, int first, int end, int depth)
    {
        var words = Words(text, first, end).ToList();
        var compares = words.Exists(at => text[at] is "=" or "<" or ">" or "<=") && !words.Exists(at => text[at] == "?");
        return compares || (depth < Limits.Nesting && words.TrueForAll(at => text[at] switch
        {
            "(" => (text.IsName(at - 1) && !VhdlDoubts.IsOperator(text[at - 1])) || IsScalar(text, at + 1, text.Skip(at) - 1, depth + 1),
            ['"', ..] or "'" when text[at + 1] != "length" => false,
            "true" or "false" or "length" or "to_integer" or "conv_integer" => true,
            var word => !text.IsName(at) || VhdlDoubts.IsOperator(word) || text[at + 1] is "." or "'"
                || IsAlways(word, type => outline.Types.ShapeOf(type) is VhdlScalar),
        }));
    }
}
