using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>
/// Where it suspects a latch, Yosys 0.23 turns a write at a variable index into a case for each position, and gets the ends wrong.
/// The text does not tell such a write from one in an unrolled loop, so each is tagged, and a run of Yosys shows which to spell out.
/// </summary>
internal sealed partial class VerilogWrites(IReadOnlySet<int> doubtful)
{
    public const string TagsFile = "flc_writes";

    /// <summary>A tag outlives constant folding if its index is a signal. It leads to a shift or a read port if Yosys took the way that is right.</summary>
    public const string Command = $"tee -q -o {TagsFile} dump a:flc_write t:$shift %ci1:+[B] t:$memrd* %ci1:+[ADDR] %u %ci*:+$neg,$sub,$add,$mul,$pos %d";

    private int count;

    public static IEnumerable<int> Tags(string dump) =>
        TagPattern().Matches(dump).Select(tag => int.Parse(tag.Groups[1].Value, System.Globalization.CultureInfo.InvariantCulture));

    public void Respell(VerilogTokens text, Dictionary<int, VerilogMemory> memories)
    {
        TagReads(text, memories);
        var isClocked = false;
        for (var at = 0; at < text.Count; at = text.Skip(at))
        {
            if (text[at] is "always" or "always_ff" or "always_comb" or "always_latch" or "initial" or "function" or "task")
            {
                isClocked = text[at + 1] == "@" && text[at + 2] == "(" && text[text.Find(at + 3, "posedge", "negedge")] is "posedge" or "negedge";
            }
            else if (text[at] == "{" && text[text.Skip(at)] is "=" or "<=")
            {
                TagParts(text, at, memories);
                at = text.Find(at, ";");
            }
            else if (text[at] is "=" or "<=")
            {
                at = text.Find(at, ";");
            }
            else if (text.IsName(at) && text.SkipReference(at) is var sign && sign > at + 1)
            {
                var isInWord = memories.TryGetValue(at, out var memory) && VerilogMemories.PartOfWord(text, at, memory) is { } part
                    && MayReachBelow(text, part, memory);
                if ((isInWord || !isClocked) && text[at - 1] != "assign" && !IsWord(text, at, memories) && text.Find(sign, ";") is var end && text[end] == ";"
                    && ValueOf(text, at, sign, end) is { } value && Tag(text, at, sign, isInWord) is var (select, colon))
                {
                    text.Replace(at, end + 1, SpelledOut(text, at, select, colon, text[sign] == "<=" ? "<=" : "=", value));
                }
                at = sign - 1;
            }
        }
    }

    private static bool IsWord(VerilogTokens text, int name, Dictionary<int, VerilogMemory> memories) =>
        memories.TryGetValue(name, out var memory) && VerilogMemories.PartOfWord(text, name, memory) is null;

    // Yosys shifts a write into its place in a word of a memory, and only to the left.
    private static bool MayReachBelow(VerilogTokens text, int part, VerilogMemory memory)
    {
        var colon = text.Find(part + 1, "+:", "-:");
        var index = Enumerable.Range(part + 1, colon - part - 1).ToList();
        return text[colon] == "-:" || !memory.HasPlainWords || index.Exists(at => text[at] == "$signed")
            || index.Where(text.IsName).All(at => text.SignedNames.Contains(text[at]) || text.Parameters.Contains(text[at]));
    }

    private static string? ValueOf(VerilogTokens text, int target, int sign, int end)
    {
        string After(int at) => text.Mended(text[at + 1] == "#" ? text.Skip(at + 2) : at + 1, end);
        return (text[sign], text[sign + 1]) switch
        {
            ("=" or "<=", _) => After(sign),
            ("<<=" or ">>=" or "<<<=" or ">>>=", _) => $"{text.Mended(target, sign)} {text[sign][..^1]} ({After(sign)})",
            ("+", "+") or ("-", "-") => $"{text.Mended(target, sign)} {text[sign]} 1",
            ("+" or "-" or "*" or "/" or "%" or "&" or "|" or "^", "=") => $"{text.Mended(target, sign)} {text[sign]} ({After(sign + 1)})",
            _ => null,
        };
    }

    // For each place k that the low end may have, the part of the value that falls inside the vector is written there.
    private static string SpelledOut(VerilogTokens text, int target, int select, int colon, string sign, string value)
    {
        var (vector, shape, index, isPart) = (text.Mended(target, select), text.Copy(target, select), text.Mended(select + 1, colon), text[colon] != "]");
        var width = isPart ? $"$signed(({text.Copy(colon + 1, text.Skip(select) - 1)}) + 0)" : "1";
        var (low, high, last) = ($"$low({shape})", $"$high({shape})", $"(flc_k + {width} - 1)");
        var (first, end) = ($"(flc_k < {low} ? {low} : flc_k)", $"({last} > {high} ? {high} : {last})");
        var skipped = $"($left({shape}) == {high} ? {first} - flc_k : {last} - {end})";
        var write = isPart ? $"{vector}[{first} +: {end} - {first} + 1] {sign} flc_value >> {skipped}" : $"{vector}[flc_k] {sign} flc_value";
        var plain = text.Copy(select + 1, colon);
        return $"begin : flc_write{target} (* nosync *) integer flc_k; (* nosync *) reg signed [$bits({{{plain}, 1'b0}}) - 1:0] flc_index;"
            + $" (* nosync *) reg [{(isPart ? width : $"$bits({{{shape}[{low}]}})")} - 1:0] flc_value;"
            + $" flc_value = {value}; flc_index = {VerilogSelects.Signed(plain, index)};"
            + $" for (flc_k = {low} - {width} + 1; flc_k <= {high}; flc_k = flc_k + 1) if (flc_index == {(text[colon] == "-:" ? last : "flc_k")}) {write}; end";
    }

    [GeneratedRegex(@"attribute \\flc_write (\d{1,9})")]
    private static partial Regex TagPattern();

    // From a register that it picks by a variable address, Yosys selects as if the word were [N:0].
    private void TagReads(VerilogTokens text, Dictionary<int, VerilogMemory> memories)
    {
        var targets = text.Assignments().Select(assignment => assignment.Target).ToHashSet();
        foreach (var (name, memory) in memories.Where(use => !use.Value.HasPlainWords && !targets.Contains(use.Key)))
        {
            for (var at = name + 1; at < VerilogMemories.PartOfWord(text, name, memory) && text.Skip(at) > at + 2; at = text.Skip(at))
            {
                text.Wrap(at + 1, text.Skip(at) - 1, !doubtful.Contains(++count) ? $"+ (* flc_write = {count} *) (" : throw text.PlaceOf(name).Error(
                    $"Yosys would select the wrong bits of this word of \"{text[name]}\", whose range is not [N:0]",
                        "copy the word to a vector, and select from that"), ")");
            }
        }
    }

    // Yosys takes such a part for a read.
    private void TagParts(VerilogTokens text, int concatenation, Dictionary<int, VerilogMemory> memories)
    {
        for (var at = concatenation; at < text.Skip(concatenation); at++)
        {
            if (text.IsName(at) && text.SkipReference(at) is var end)
            {
                if (!IsWord(text, at, memories) && Tag(text, at, end) is not null)
                {
                    throw text.PlaceOf(at).Error("Yosys cannot write at a variable index inside a concatenation", "assign this part in a statement of its own");
                }
                at = end - 1;
            }
        }
    }

    /// <summary>Tags the last select of a target if its index may be a signal. Gives its bracket and the end of its index if it was found doubtful.</summary>
    private (int Select, int Colon)? Tag(VerilogTokens text, int target, int end, bool isInWord = false)
    {
        var select = text.LastPart(target, end);
        var colon = text.Find(select + 1, "+:", "-:");
        if (text[select] != "[" || colon <= select + 1 || text.IsNumber(select + 1, colon) || text.IsRange(select))
        {
            return null;
        }
        if (doubtful.Contains(++count))
        {
            return (select, colon);
        }

        // Yosys would stop at a signed index into a word, before it shows the tag.
        var tag = $"+ (* flc_write = {count} *) (";
        text.Wrap(select + 1, colon, tag, ")");
        if (isInWord)
        {
            text.Wrap(select + 1, colon, "$unsigned(", ")");
        }
        return null;
    }
}
