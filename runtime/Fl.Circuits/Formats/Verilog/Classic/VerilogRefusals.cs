namespace Fl.Circuits.Verilog;

/// <summary>
/// Marks what Yosys 0.23 misreads and no respelling can mend. A mark is a function or a macro that nothing defines,
/// so Yosys stops at it only if it reads that part of the design.
/// </summary>
internal sealed class VerilogRefusals
{
    public const string LoopMark = "$flc_endless_loop", RecursionMark = "$flc_deep_recursion";

    private const string InitialMark = "$flc_initial_signal", MemberMark = "$flc_signed_member";
    private const string SliceMark = "$flc_slice_query", StructureMark = "`flc_signed_structure";

    private static readonly (string Mark, string Message, string Hint)[] Explanations =
    [
        (InitialMark, "an initial value here depends on a signal, and Yosys would follow that signal for ever",
            "use a constant, or assign for a continuous value"),
        (MemberMark, "Yosys would read this signed member of a structure as unsigned", "put $signed( ) around it"),
        (SliceMark, "Yosys would give the size or the bounds of the whole vector, and not of this slice", "use $bits, or write the number"),
        (StructureMark, "Yosys would read this signed structure as unsigned", "declare it unsigned, and put $signed( ) around its uses"),
        (LoopMark, "this loop never ends", "check its step, and that a counter that must pass 0 is signed"),
        (RecursionMark, $"a function or a task may call itself {VerilogRecursion.Deepest:N0} deep", "the recursion must end on constants, and not on signals"),
        (VerilogTypeRefusals.ArrayMark, "Yosys would lose a dimension of this packed array of a named type", "declare it as one vector"),
        (VerilogTypeRefusals.MemberMark, "Yosys would misplace this variable index into a member of a structure",
            "copy the member to a vector, and index that"),
        (VerilogTypeRefusals.RealMark, "Yosys would round this real operand before it meets a signal", "use integers"),
    ];

    // These outlast a file, since a package may declare them.
    private readonly HashSet<string> signedTypes = ["signed", "integer", "int", "byte", "shortint", "longint"], signedMembers = [];

    /// <summary>What is wrong, and what to do, if a message of Yosys is about a mark.</summary>
    public static (string Message, string Hint)? Explain(string message) =>
        Array.Find(Explanations, entry => message.Contains(entry.Mark, StringComparison.Ordinal)) is ({ }, var fault, var hint) ? (fault, hint) : null;

    public static bool IsLimit(string message) =>
        message.Contains(LoopMark, StringComparison.Ordinal) || message.Contains(RecursionMark, StringComparison.Ordinal);

    private void Learn(VerilogTokens text)
    {
        for (var at = 0; at < text.Count; at++)
        {
            if (text[at] == "typedef" && text.Find(at, ";") is var end && IsSigned(text, at, end - 1))
            {
                signedTypes.Add(text[end - 1]);
            }
            else if (text[at] is "struct" or "union")
            {
                for (var member = text.Find(at, "{") + 1; text[member] is not ("}" or ""); member = text.Find(member, ";") + 1)
                {
                    signedMembers.UnionWith(IsSigned(text, member, text.Find(member, ";")) ? text.DeclaredNames(member).Select(name => text[name]) : []);
                }
            }
        }
    }

    public void Mark(VerilogTokens text)
    {
        Learn(text);
        var assignments = text.Assignments().ToDictionary(assignment => assignment.Target);
        for (var (at, start) = (0, 0); at < text.Count; at++)
        {
            if (text[at] == "packed" && text[at + 1] == "signed")
            {
                text.Wrap(at, at + 1, StructureMark + " ");
            }
            else if (text[at] is "$size" or "$left" or "$right" or "$low" or "$high" && text[at + 1] == "(" && text.IsName(at + 2)
                && IsSlice(text, text.LastPart(at + 2, text.SkipReference(at + 2))))
            {
                text.Rename(at, SliceMark);
            }
            else if (text[at] == "endmodule")
            {
                MarkInitialValues(text, start, at, assignments);
                start = at;
            }
            else if (signedMembers.Count > 0 && text.IsName(at) && text[at - 1] != "." && !assignments.ContainsKey(at) && text.SkipReference(at) is var end
                && text[end - 2] == "." && signedMembers.Contains(text[end - 1]) && text[end] != "(" && !IsCast(text, at, end))
            {
                text.Wrap(at, end, $" {MemberMark}(", ")");
            }
        }
    }

    private static bool IsSlice(VerilogTokens text, int part) =>
        text[part] == "[" && (text.IsRange(part) || text[text.Find(part + 1, "+:", "-:")] is "+:" or "-:");

    private static bool IsCast(VerilogTokens text, int first, int end) => text[first - 2] is "$signed" or "$unsigned" or "$bits" && text[end] == ")";

    private static void MarkInitialValues(VerilogTokens text, int start, int end, Dictionary<int, VerilogAssignment> assignments)
    {
        HashSet<string> signals = [], initialised = [], driven = [];
        var reads = new List<(int At, HashSet<string> Targets)>();

        // What an initial block has assigned so far is a constant within it, whatever drives it later.
        var (declared, initialisers, assignedHere) = (new HashSet<int>(), new HashSet<int>(), new HashSet<string>());
        for (var (at, initialUntil) = (start, 0); at < end; at++)
        {
            var word = text[at];
            if (at == initialUntil)
            {
                assignedHere = [];
            }
            if (word is "function" or "task")
            {
                at = text.Find(at, "end" + word);
            }
            else if (text.DeclaresSignal(at) || (word is "bit" or "integer" or "int" && !text.FollowsConstant(at)))
            {
                var names = text.DeclaredNames(at).ToList();
                declared.UnionWith(names);
                signals.UnionWith(names.Select(name => text[name]));
                initialisers.UnionWith(word is "wire" or "tri" || text[at - 1] is "wire" or "(" ? [] : names.Where(name => text[name + 1] == "="));
            }
            else if (word == "initial")
            {
                initialUntil = text.EndOfStatement(at + 1);
            }
            else if (word is "$readmemh" or "$readmemb")
            {
                initialised.Add(text[text.Find(at + 2, ",") + 1]);
                at = text.Skip(at + 1) - 1;
            }
            else if (word == "{" && text[text.Skip(at)] is "=" or "<=")
            {
                Array.ForEach([.. Enumerable.Range(at, text.Skip(at) - at)], part => Assign(part, part < initialUntil));
                at = text.Skip(at);
            }
            else if (word is "#" or "assert" or "assume" or "cover" or "restrict" or ['$', ..] and not ("$signed" or "$unsigned") && text[at + 1] == "(")
            {
                at = text.Skip(at + 1) - 1;
            }
            else if (assignments.ContainsKey(at) || initialisers.Contains(at) || text[at + 1] == "=")
            {
                initialUntil = initialisers.Contains(at) ? Math.Max(initialUntil, text.Find(at, ",", ";")) : initialUntil;
                Assign(at, at < initialUntil);
            }
            else if (at < initialUntil && text[at - 1] != "." && !declared.Contains(at) && !assignedHere.Contains(word))
            {
                reads.Add((at, assignedHere));
            }
        }

        // Yosys itself insists on a constant for a variable that an always block drives too.
        bool Varies(string name) => signals.Contains(name) && (driven.Contains(name) || !initialised.Contains(name));
        foreach (var (read, _) in reads.Where(read => Varies(text[read.At]) && !read.Targets.IsSubsetOf(driven)))
        {
            text.Wrap(read, text.SkipReference(read), $" {InitialMark}(", ")");
        }

        void Assign(int name, bool isInitial)
        {
            (isInitial ? initialised : driven).Add(text[name]);
            if (isInitial)
            {
                assignedHere.Add(text[name]);
            }
        }
    }

    private bool IsSigned(VerilogTokens text, int first, int end)
    {
        var isSigned = false;
        for (var at = first; at < end; at = text.Skip(at))
        {
            isSigned = text[at] != "unsigned" && (isSigned || signedTypes.Contains(text[at]));
        }
        return isSigned;
    }
}
