using Fl.Diagnostics;

namespace Fl.Circuits.Vhdl;

/// <summary>
/// Finds the places where a fault of GHDL 2.0 that no added text avoids may change a value. Types and scopes are known only from
/// the tokens, so a place is passed over only if it is plainly harmless.
/// </summary>
internal sealed class VhdlDoubts(List<VhdlText> texts, VhdlOutline outline, Loader loader)
{
    private readonly ILookup<string, VhdlDeclaration> objects =
        outline.Declarations.SelectMany(declared => declared.Names.Select(name => (name, declared))).ToLookup(each => each.name, each => each.declared);

    private readonly HashSet<string> subprograms = [.. After(texts, "function", "procedure").Select(name => name.Text[name.At].ToLowerInvariant())];
    private readonly ILookup<string, VhdlMention> subtypes = After(texts, "subtype").ToLookup(name => name.Text[name.At]);
    private readonly HashSet<string> types = [.. After(texts, "type").Select(name => name.Text[name.At])];

    /// <summary>The names that some declaration gives to what may be a constant.</summary>
    private readonly HashSet<string> foldable = [.. After(texts, "constant", "variable", "alias").SelectMany(first =>
        Enumerable.Range(first.At, first.Text.Find(first.At, ":", "is", ";") - first.At).Select(at => first.Text[at]))];

    private bool DefinesOperators => subprograms.Any(name => name.StartsWith('"'));

    /// <param name="unmended">Why the logical operators were not replaced, if they were not.</param>
    public void Warn(Diagnostic? unmended)
    {
        if (unmended is not null)
        {
            const string Message = "GHDL 2.0 gives the results of logical operators wrong bounds, and this keeps them from being replaced";
            loader.Doubt(Message, unmended.Location, "if the design defines one of std_logic_1164's functions again, give it another name");
        }
        texts.ForEach(Search);
        var interfaces = new VhdlInterfaces(texts, outline);
        texts.ForEach(text => SearchInterfaces(text, interfaces));
    }

    private static IEnumerable<VhdlMention> After(List<VhdlText> texts, params string[] keywords) => texts.SelectMany(text =>
        Enumerable.Range(0, text.Count).Where(at => keywords.Contains(text[at]) && text[at - 1] is not ("end" or ":" or "'"))
            .Select(at => new VhdlMention(text, at + 1, null)));

    public static bool IsOperator(string word) => word is "not" or "and" or "or" or "xor" or "nand" or "nor" or "xnor" or "sll" or "srl" or "sla" or "sra"
        or "rol" or "ror" or "+" or "-" or "*" or "/" or "&" or "=" or "<" or ">" or "?" or "mod" or "rem" or "abs";

    private static bool IsRange(VhdlText text, int bracket) =>
        text[text.Find(bracket + 1, "to", "downto", "range", "reverse_range", "open")] != ")";

    /// <summary>The bracket around a token, or else the token before its statement.</summary>
    private static int Opener(VhdlText text, int at)
    {
        for (var depth = 0; --at >= 0 && text[at] != ";";)
        {
            depth += text[at] == ")" ? 1 : text[at] == "(" ? -1 : 0;
            if (depth < 0)
            {
                break;
            }
        }
        return at;
    }

    private void Search(VhdlText text)
    {
        var subprogramEnd = -1;
        for (var at = 0; at < text.Count; at++)
        {
            if (at > subprogramEnd && text[at] is "function" or "procedure" && text[at - 1] is not ("end" or ":"))
            {
                subprogramEnd = VhdlOutline.EndOfSubprogram(text, at);
            }
            if (ConversionEnd(text, at) is { } end && MayShowBounds(text, at, end))
            {
                loader.Doubt($"GHDL 2.0 gives this the bounds of its operand, in place of those of \"{text[at]}\"", text.PlaceOf(at).Location,
                    "assign it to a signal or a variable of that subtype first");
            }
            else if (IsTargetWithVectors(text, at) && (at < subprogramEnd || !ReadsSignals(text, text.Skip(at) + 1)))
            {
                loader.Doubt("GHDL 2.0 splits a constant in the wrong place when it is assigned to an aggregate of vectors", text.PlaceOf(at).Location,
                    "assign each part on its own");
            }
        }
    }

    private void SearchInterfaces(VhdlText text, VhdlInterfaces interfaces)
    {
        foreach (var at in interfaces.TokensOf(text))
        {
            var fault = VhdlInterfaces.StartsSubprogramBody(text, at) ? "gets some operators wrong"
                : interfaces.MayResizeSigned(text, at) ? "drops the sign when resize shortens a signed value"
                : interfaces.EndOfMisnumbered(text, at) is { } end && MayShowBounds(text, at, end) ? "gives the result of this operator wrong bounds"
                : null;
            if (fault is not null)
            {
                loader.Doubt($"GHDL 2.0 {fault}, which cannot be avoided in the declaration of a package or an entity", text.PlaceOf(at).Location,
                    "work it out in a function in a package's body");
            }
        }
    }

    private bool IsConstrained(string subtype, int depth) => depth > Limits.Nesting || subtypes[subtype].Any(name =>
        name.Text.Find(name.At, "range", ";") is var end && name.Text[end] == ";" && (name.Text[end - 1] is ")" or "subtype"
            || IsConstrained(name.Text[end - 1], depth + 1)));

    /// <summary>The token after a conversion to a constrained array subtype that starts here. A literal and an aggregate take its bounds.</summary>
    private int? ConversionEnd(VhdlText text, int at)
    {
        var bracket = at + (text[at + 1] == "'" ? 2 : 1);
        var isConversion = text[bracket] == "(" && IsConstrained(text[at], 0) && !IsRange(text, bracket)
            && text[text.Find(bracket + 1, ",", "=>")] == ")" && !(text.Skip(bracket) - bracket <= 4 && text[text.Skip(bracket) - 2] is ['"', ..]);
        return isConversion ? text.Skip(bracket) : null;
    }

    /// <summary>Whether the bounds of the value between two tokens may reach a parameter, a result, a port or a constant.</summary>
    private bool MayShowBounds(VhdlText text, int first, int end)
    {
        for (var depth = 0; depth < Limits.Nesting; depth++)
        {
            while (text[first - 1] == ".")
            {
                first -= 2;
            }
            if (IsOperator(text[first - 1]) || IsOperator(text[end]) || text[end] == "<=")
            {
                return DefinesOperators;
            }
            if (text[first - 1] != "(" || text[end] != ")" || !KeepsBounds(text[first - 2]))
            {
                return IsSeenAt(text, first);
            }
            (first, end) = (first - (text[first - 2] == "'" ? 3 : IsVectorType(text[first - 2]) ? 2 : 1), end + 1);
        }
        return true;
    }

    private bool IsSeenAt(VhdlText text, int first)
    {
        var opener = Opener(text, first);
        if (text[opener] == "(" && text[first - 1] is "(" or "," or "=>")
        {
            var callee = text[opener - 1];
            return callee is "map" or "find_leftmost" or "find_rightmost" || subprograms.Contains(callee) || foldable.Contains(callee);
        }
        var isInitial = text[first - 1] == ":=" && text[first - 2] != ")" && !IsConstrained(text[first - 2], 0)
            && text[text.Find(opener + 1, ":", ":=")] == ":";
        return text[first - 1] == "return" || isInitial;
    }

    private bool IsVectorType(string name) => subtypes.Contains(name) || types.Contains(name) || name is "signed" or "unsigned" or "u_signed" or "u_unsigned"
        or "unresolved_signed" or "unresolved_unsigned" or "std_logic_vector" or "std_ulogic_vector" or "bit_vector";

    private bool KeepsBounds(string beforeBracket) =>
        IsVectorType(beforeBracket) || IsOperator(beforeBracket) || beforeBracket is "(" or "," or "'" or "=>" or ":=" or "<=" or "return";

    private bool IsTargetWithVectors(VhdlText text, int at)
    {
        var startsStatement = text[at - 1] is ";" or "begin" or "then" or "else" or "loop" or "=>" or ":" or "generate" or "select" or "postponed";
        if (text[at] != "(" || !startsStatement || text[text.Skip(at)] is not ("<=" or ":=") || text.ItemsIn(at) < 2)
        {
            return false;
        }
        for (var before = at; text[before] is "(" or ","; before = text.Find(before + 1, ","))
        {
            if (!IsScalar(text, before + 1, text.Find(before + 1, ",")))
            {
                return true;
            }
        }
        return false;
    }

    private bool IsScalar(VhdlText text, int name, int end)
    {
        var isElement = text[name + 1] == "(" && text.Skip(name + 1) == end && !IsRange(text, name + 1) && !subtypes.Contains(text[name + 2]);
        bool Fits(VhdlShape? shape) => name + 1 == end ? shape is VhdlScalar : isElement && shape is VhdlArray { Element: VhdlScalar };
        return objects.Contains(text[name]) && objects[text[name]].All(declared => Fits(outline.Types.ShapeOf(declared.Subtype)));
    }

    /// <summary>Whether each value of an assignment reads a signal, and calls nothing that could drop it.</summary>
    private bool ReadsSignals(VhdlText text, int first)
    {
        bool IsSignal(int at) => objects[text[at]].Any(declared => declared.Role is VhdlRole.Port or VhdlRole.Signal) && !foldable.Contains(text[at])
            && text[at - 1] != "." && text[at + 1] is not ("'" or "." or "=>") && (text[at + 1] != "(" || text[text.Skip(at + 1)] != "'");
        for (; text[first - 1] is not (";" or "" or ")"); first = text.Find(first, "else", ",", ";") + 1)
        {
            var value = Enumerable.Range(first, text.Find(first, "when", "after", ",", ";") - first).ToList();
            if (!value.Exists(IsSignal) || value.Exists(at => subprograms.Contains(text[at])))
            {
                return false;
            }
        }
        return true;
    }
}
