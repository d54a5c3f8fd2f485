using System.Globalization;

namespace Fl.Circuits.Vhdl;

/// <summary>Gives the bits of objects their names.</summary>
internal sealed class GhdlNames(WordNetlist netlist, List<VhdlProbe> probes, Loader loader)
{
    private readonly Dictionary<RawModule, GhdlScope> scopes = [];
    private readonly HashSet<VhdlProbe> warned = [];

    public GhdlScope ScopeOf(RawModule module) => scopes.GetValueOrDefault(module) ?? (scopes[module] = new GhdlScope(module, probes));

    public WordWire Add(string path, int[] nets, GhdlObject? declared)
    {
        var suffix = declared?.Probe.Shape?.Suffixes(declared.Bounds, nets.Length);
        if (suffix is null && nets.Length > 0 && declared is { Probe: var probe } && warned.Add(probe))
        {
            var message = $"the layout of \"{declared.Name}\" is not known, so its bits are {declared.Name}'bits[0] and up, in GHDL's order";
            loader.Warn(message, probe.Declaration.Subtype.Text.PlaceOf(probe.Declaration.Subtype.At).Location);
        }

        // Such a name cannot be taken for an index of the source.
        suffix ??= bit => string.Create(CultureInfo.InvariantCulture, $"'bits[{bit}]");
        netlist.Wires.Add(new WordWire(nets, bit => path + suffix(bit), declared?.Source) { IsVariable = true });
        return netlist.Wires[^1];
    }
}
