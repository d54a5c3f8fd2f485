using System.Globalization;
using System.IO.Enumeration;
using System.Text.RegularExpressions;

namespace Fl.Circuits.Spice;

internal enum Device
{
    Nmos,
    Pmos,
    Depletion,
    Diode,

    /// <summary>A stretch of wire that the process calls a resistor.</summary>
    Short,
}

/// <summary>Tells what a model is: from the options, from a .model card, or from the usual names.</summary>
internal sealed partial class SpiceModels(LoadOptions options)
{
    // In volts. A native device, whose threshold is near 0, is still switched by its gate.
    private const double DepletionThreshold = 0.5;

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
    public void Define(LineScanner line)
    {
        line.Expect(3, int.MaxValue, ".model NAME TYPE");
        var stated = ThresholdPattern().Match(string.Join(' ', Enumerable.Range(2, line.Count - 2).Select(line.String)));
        var threshold = stated.Success ? double.Parse(stated.Groups[1].Value, CultureInfo.InvariantCulture) : 0;
        Device? device = line.String(2).Split('(')[0].ToLowerInvariant() switch
        {
            "nmos" => threshold <= -DepletionThreshold ? Device.Depletion : Device.Nmos,
            "pmos" => Device.Pmos,
            "d" => Device.Diode,
            _ => null,
        };
        var name = line.String(1);
        if (!known.TryAdd(name, device) && known[name] != device)
        {
            throw line.Error(1, $"the model \"{name}\" is already another kind of device", "give the two models different names");
        }
        if (name.LastIndexOf('.') is > 0 and var dot && name[(dot + 1)..].All(char.IsAsciiDigit))
        {
            known[name[..dot]] = device;
        }
    }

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

    [GeneratedRegex(@"\bvt(?:o|0|h0|ho)\s*=\s*([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?)v?(?![\w.])", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex ThresholdPattern();
}
