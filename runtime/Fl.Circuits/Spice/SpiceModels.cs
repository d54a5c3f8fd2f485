using System.IO.Enumeration;

namespace Fl.Circuits.Spice;

internal enum Device
{
    Nmos,
    Pmos,
    Diode,

    /// <summary>A stretch of wire that the process calls a resistor.</summary>
    Short,
}

/// <summary>Tells what a model is: from the options, from a .model card, or from the usual names.</summary>
internal sealed class SpiceModels(LoadOptions options)
{
    private static readonly (Device Device, string[] Names)[] Usual =
    [
        (Device.Nmos, ["n", "ne", "nm", "nenh", "nch", "nch_*", "*nmos*", "*nfet*", "n_*", "cmosn*", "modn"]),
        (Device.Pmos, ["p", "pe", "pm", "penh", "pch", "pch_*", "*pmos*", "*pfet*", "p_*", "cmosp*", "modp"]),
        (Device.Diode, ["*__diode_*"]),
        (Device.Short, ["short", "*__res_generic_m?", "*__res_generic_l1", "*__res_generic_po"]),
    ];

    private readonly string[] nmos = options.Items("-nmos"), pmos = options.Items("-pmos");
    private readonly Dictionary<string, Device?> known = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Takes a .model card. The bins of one model are named NAME.1, NAME.2 and so on.</summary>
    public void Define(string name, string type) =>
        known[name] = known[name.Split('.')[0]] = type.Split('(')[0].ToLowerInvariant() switch { "nmos" => Device.Nmos, "pmos" => Device.Pmos, "d" => Device.Diode, _ => null };

    /// <summary>What the options say that a name is.</summary>
    public Device? Given(string name) => Matches(nmos, name) ? Device.Nmos : Matches(pmos, name) ? Device.Pmos : null;

    public Device? Find(string name)
    {
        if (!known.TryGetValue(name, out var device))
        {
            known[name] = device = Array.FindAll(Usual, usual => Matches(usual.Names, name)) is [var only] ? only.Device : null;
        }
        return Given(name) ?? device;
    }

    private static bool Matches(string[] patterns, string name) => Array.Exists(patterns, pattern => FileSystemName.MatchesSimpleExpression(pattern, name));
}
