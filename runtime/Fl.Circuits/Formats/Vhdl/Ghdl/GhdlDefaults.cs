namespace Fl.Circuits.Vhdl;

/// <summary>
/// Where a whole vector is given a constant and a branch then changes a part, GHDL 2.0 takes the other branch's value from the wrong
/// end of the constant. So no such value may stay a constant to it. An assignment to a signal is put under a condition that only
/// our reader knows to be true. One to a variable is followed by the assignment of an element to itself.
/// </summary>
internal sealed class GhdlDefaults(VhdlText text)
{
    /// <summary>The name of the condition, which each architecture declares.</summary>
    public const string Always = "flc_always";

    public const string Declaration = $" signal {Always} : std.standard.boolean := std.standard.true;";

    private readonly List<(int Token, string Text)> additions = [];

    /// <summary>The text to add after some tokens.</summary>
    public List<(int Token, string Text)> Additions()
    {
        var isInArchitecture = false;
        for (var at = 0; at < text.Count; at = text.Skip(at))
        {
            var startsUnit = text[at] is "architecture" or "entity" or "package" && text[at - 1] is "" or ";";
            isInArchitecture = startsUnit ? text[at] == "architecture" : isInArchitecture;
            if (StartsSubprogram(at) || (text[at] == "process" && text[at - 1] != "end" && (text[at - 2], text[at - 1]) != ("end", "postponed")))
            {
                var end = text[at] == "process" ? text.Find(at + 1, "process") : VhdlOutline.EndOfSubprogram(text, at);
                Mend(at, end, isInArchitecture);
                at = Math.Max(at, end);
            }
        }
        return additions;
    }

    private bool StartsSubprogram(int at) => text[at] is "function" or "procedure" && text[at - 1] is not ("end" or ":");

    private bool StartsStatement(int at) => text[at - (text[at - 1] == ":" ? 3 : 1)] is ";" or "begin" or "then" or "else" or "loop" or "=>";

    /// <summary>The token after a name with its fields, indexes and slices.</summary>
    private int EndOfName(int at)
    {
        for (at++; text[at] is "." or "(";)
        {
            at = text[at] == "." ? at + 2 : text.Skip(at);
        }
        return at;
    }

    /// <summary>Whether a value is one character, or an aggregate of nothing else. That is the same from both ends.</summary>
    private bool IsUniform(int first, int end) => first + 1 == end ? text[first] is ['\'', _, '\'']
        : text[first] == "(" && text.Skip(first) == end && text[first + 1] == "others" && IsUniform(first + 3, end - 1);

    private void Mend(int first, int end, bool isInArchitecture)
    {
        var statements = new List<(int Name, int Sign, int End)>();
        for (var at = first + 1; at < end; at = text.Skip(at))
        {
            var isKeyword = text[at] is "return" or "assert" or "report" or "if" or "while" or "case";
            if (!isKeyword && text.IsName(at) && StartsStatement(at) && EndOfName(at) is var sign && text[sign] is "<=" or ":=" or ";")
            {
                statements.Add((at, sign, text.Find(sign, ";")));
                at = statements[^1].End;
            }
        }
        var stirs = Stirs(first, end, statements);
        var partial = statements.Where(each => text[each.Sign] == "<=" && each.Sign > each.Name + 1).Select(each => text[each.Name]).ToHashSet();
        foreach (var (name, sign, stop) in statements.Where(each => text[each.End] == ";" && !IsUniform(each.Sign + 1, each.End)))
        {
            if (text[sign] == "<=" && isInArchitecture)
            {
                additions.AddRange([(name - 1, $" if {Always} then "), (stop, " end if;")]);
            }
            else if (text[sign] == "<=" && sign == name + 1 && partial.Contains(text[name]))
            {
                const string Message = "GHDL may mix up the bits of a signal that a package's procedure assigns both whole and in part";
                throw text.PlaceOf(name).Error(Message, "gather the value in a variable");
            }
            else if (text[sign] != "<=")
            {
                var changed = text[sign] == ":=" ? [text[name]] : Enumerable.Range(name, sign - name).Select(at => text[at]).Distinct();
                additions.AddRange(changed.Where(stirs.ContainsKey).Select(variable => (stop, stirs[variable])));
            }
        }
        StirInitialValues(first, end, stirs);
    }

    /// <summary>For each variable that is assigned, and that is indexed where it may be written, a statement that changes nothing.</summary>
    private Dictionary<string, string> Stirs(int first, int end, List<(int Name, int Sign, int End)> statements)
    {
        var variables = statements.Where(each => text[each.Sign] == ":=").Select(each => text[each.Name]).ToHashSet();
        var aliased = Enumerable.Range(first, end - first).Where(at => text[at] == "alias").Select(at => text.Find(at, "is", ";") + 1);
        var written = statements.SelectMany(each => text[each.Sign] == ";" ? Enumerable.Range(each.Name, each.Sign - each.Name) : [each.Name]);
        var stirs = new Dictionary<string, string>();
        variables.UnionWith(Enumerable.Range(first, end - first).Where(at => text[at] == "variable").Select(at => text[at + 1]));
        foreach (var name in written.Concat(aliased).Where(at => variables.Contains(text[at]) && text[at - 1] != "."))
        {
            var bracket = name + 1;
            while (text[bracket] == ".")
            {
                bracket += 2;
            }
            if (text[bracket] == "(")
            {
                var (array, dimensions) = (text.Copy(name, bracket), Enumerable.Range(1, text.ItemsIn(bracket)));
                var element = $"{array}({string.Join(", ", dimensions.Select(dimension => $"{array}'left({dimension})"))})";
                stirs.TryAdd(text[name], $" if {array}'length > 0 then {element} := {element}; end if;");
            }
        }
        return stirs;
    }

    // A subprogram's variable starts as a constant, and so may a parameter. That of a process does not.
    private void StirInitialValues(int first, int end, Dictionary<string, string> stirs)
    {
        var open = new Stack<List<string>>();
        for (var at = first; at < end; at++)
        {
            if (StartsSubprogram(at) && text[text.Find(at, "is", ";")] == "is")
            {
                open.Push([]);
            }
            else if (text[at] == "begin" && open.TryPop(out var variables))
            {
                additions.AddRange(variables.Select(variable => (at, stirs[variable])));
            }
            else if (open.TryPeek(out var own) && stirs.ContainsKey(text[at]) && text[at - 1] is "variable" or "," or "(" or ";" && MayStartUneven(at))
            {
                own.Add(text[at]);
            }
        }
    }

    private bool MayStartUneven(int name)
    {
        var (colon, value) = (text.Find(name, ":", ";"), text.Find(name, ":=", ";"));
        return text[colon] == ":" && (text[colon + 1] == "inout" || (text[value] == ":=" && !IsUniform(value + 1, text.Find(value, ";"))));
    }
}
