using Fl.Diagnostics;

namespace Fl.Circuits.Vhdl;

/// <summary>
/// GHDL elaborates every instance before it writes any, so a hierarchy that doubles at each level is measured from the text.
/// The count is never too high: it leaves out what is generated, and takes an entity's smallest architecture.
/// </summary>
internal sealed class VhdlHierarchy(VhdlOutline outline)
{
    // GHDL 2.0 takes about twice this.
    private const int BytesToAnInstance = 500;

    private readonly ILookup<string, VhdlMention> architectures = outline.Bodies.Where(body => body.Text[body.At - 2] == "of").ToLookup(body => body.Unit!);
    private readonly Dictionary<string, double> counts = [];

    public void RequireRoom(string top, string path, long memoryLimit)
    {
        var count = InstancesIn(top.ToLowerInvariant(), 0);
        if (count > Limits.Instances || count * BytesToAnInstance > memoryLimit)
        {
            var limit = count > Limits.Instances ? $"{Limits.Instances:N0} instances" : $"the memory limit of {memoryLimit >> 20} MB";
            throw DiagnosticException.Limit($"the hierarchy of {path} expands to more than {limit}");
        }
    }

    /// <summary>The entity of each instance that is in no generate statement.</summary>
    private static IEnumerable<string> UsedBy(VhdlMention start)
    {
        var (text, generates) = (start.Text, 0);
        bool StartsUnit(int at) => text[at - 1] == ";" && text[at] is "entity" or "architecture" or "configuration" or "package";
        for (var at = start.At + 1; at < text.Count && !StartsUnit(at); at = text.Skip(at))
        {
            var opens = text[at] == ":" && text[at + 1] is "for" or "if" or "case" && text[text.Find(at, "generate", "loop", "then", "is")] == "generate";
            generates += opens ? 1 : (text[at], text[at + 1]) is ("end", "generate") ? -1 : 0;
            if (generates == 0 && text[at] == ":" && text[at - 2] is ";" or "begin")
            {
                var name = at + (text[at + 1] is "entity" or "component" ? 2 : 1);
                name += text[name + 1] == "." ? 2 : 0;
                if (text[at + 1] is "entity" or "component" || text[name + 1] is "port" or "generic")
                {
                    yield return text[name];
                }
            }
        }
    }

    private double InstancesIn(string entity, int depth)
    {
        if (depth < Limits.Nesting && counts.TryAdd(entity, 0))
        {
            counts[entity] = architectures[entity].Select(body => UsedBy(body).Sum(used => 1 + InstancesIn(used, depth + 1))).DefaultIfEmpty().Min();
        }
        return counts.GetValueOrDefault(entity);
    }
}
