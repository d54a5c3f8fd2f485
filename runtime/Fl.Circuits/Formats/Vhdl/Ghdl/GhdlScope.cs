using System.Globalization;
using System.Text.RegularExpressions;

namespace Fl.Circuits.Vhdl;

/// <summary>An object that the source declares, and the bounds that its probe found.</summary>
internal sealed record GhdlObject(string Name, VhdlProbe Probe, int[] Bounds)
{
    public SourceLine Source => Probe.Declaration.Subtype.Text.LineOf(Probe.Declaration.Subtype.At);
}

/// <summary>The names that one module's signals, ports and instances have in the source.</summary>
internal sealed partial class GhdlScope
{
    private const int IntegerBits = 32;

    private readonly Dictionary<string, int> indexes = [];
    private readonly Dictionary<string, GhdlObject> objects = [];
    private readonly Dictionary<string, string> paths = [];
    private readonly HashSet<string> taken = [];

    public GhdlScope(RawModule module, List<VhdlProbe> probes)
    {
        foreach (var cell in module.Cells)
        {
            if (cell is not { Kind: "$isignal", Outputs: [var net], Inputs: [_, { Driver: { } initial }] } || Parts(net.Name) is not [.. var outer, var own]
                || !own.StartsWith(VhdlProbe.Prefix, StringComparison.Ordinal) || !int.TryParse(own.AsSpan(VhdlProbe.Prefix.Length), out var number)
                || probes.ElementAtOrDefault(number) is not { } probe || GhdlGates.Constant(initial) is not { } bits)
            {
                continue;
            }
            int[] bounds = [.. bits.Chunk(IntegerBits).Skip(1).Reverse().Select(Integer)];
            if (probe.Declaration.Role != VhdlRole.Index)
            {
                Array.ForEach(probe.Declaration.Names, name => objects[Key([.. outer, name])] = new GhdlObject(name, probe, bounds));
            }
            else if (bounds is [var index])
            {
                indexes[Key(outer)] = index;
            }
        }
    }

    /// <summary>The scopes of a name and then its own part. One that GHDL made up keeps its % or $.</summary>
    public static string[] Parts(string name) =>
        [.. Name().Match(name).Groups["part"].Captures.Select(part => part.Value[0] == '\\' ? part.Value : part.Value.ToLowerInvariant())];

    public GhdlObject? Find(string[] parts) => objects.GetValueOrDefault(Key(parts));

    /// <summary>Unlabelled processes have no place in a path, so a name that two of them declare is numbered.</summary>
    public string PathOf(string[] parts)
    {
        if (paths.TryGetValue(Key(parts), out var known))
        {
            return known;
        }
        var plain = string.Concat(parts.Select((part, at) => indexes.TryGetValue(Key(parts[..(at + 1)]), out var index)
            ? string.Create(CultureInfo.InvariantCulture, $"[{index}]")
            : part[0] is '%' or '$' ? "" : $".{part}")).TrimStart('.');
        var path = plain;
        for (var number = 2; !taken.Add(path); number++)
        {
            path = string.Create(CultureInfo.InvariantCulture, $"{plain}'{number}");
        }
        return paths[Key(parts)] = path;
    }

    private static string Key(string[] parts) => string.Join('\n', parts);

    private static int Integer(int[] bits) => bits.Select((bit, at) => bit == Bit.One ? 1 << at : 0).Aggregate(0, (sum, bit) => sum | bit);

    [GeneratedRegex(@"^((\\(?<part>(\\[^\\]*\\)+|[^.:\\]+)|(?<part>[%$][^.:]+))\.?)+", RegexOptions.ExplicitCapture)]
    private static partial Regex Name();
}
