using System.IO.Enumeration;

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
internal sealed class SpiceModels(Loader loader)
{
    // In volts. A native device, whose threshold is near 0, is still switched by its gate.
    private const double DepletionThreshold = 0.5;

    private static readonly (Device Device, string[] Names)[] Usual =
    [
        (Device.Nmos, ["n", "ne", "nm", "nenh", "nch", "nch_*", "*nmos*", "*nfet*", "n_*", "cmosn*", "modn"]),
        (Device.Pmos, ["p", "pe", "pm", "penh", "pch", "pch_*", "*pmos*", "*pfet*", "p_*", "cmosp*", "modp"]),
        (Device.Diode, ["*__diode_*"]),
        (Device.Short, ["short", "*__res_generic_m?", "*__res_generic_l1", "*__res_generic_po", "lvsres", "res_metal?", "res_topmetal?"]),
    ];

    private readonly string[] nmos = loader.Options.Items("-nmos"), pmos = loader.Options.Items("-pmos");
    private readonly Dictionary<string, Device?> known = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<(string Name, string Type, Setting? Threshold, List<Setting> Local, Place Place)> cards = [];

    // The thresholds that cannot be worked out, by model. A kit defines many models that a circuit never uses.
    private readonly Dictionary<string, Setting> doubtful = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The ohms in a square of a <see cref="Device.Short"/>, or 0 where even a long one is only a wire. The figures are SkyWater's.</summary>
    public static double OhmsPerSquare(string name) =>
        name.EndsWith("_generic_po", StringComparison.OrdinalIgnoreCase) ? 48.2 : name.EndsWith("_generic_l1", StringComparison.OrdinalIgnoreCase) ? 12.8 : 0;

    /// <summary>Takes a .model card, and the parameters of the subcircuit that it is in.</summary>
    public void Define(LineScanner line, List<Setting> local)
    {
        line.Expect(3, int.MaxValue, ".model NAME TYPE");
        var type = line.String(2).Split('(')[0].ToLowerInvariant();

        // Some writers leave the sign off a p-type's vth0.
        bool IsThreshold(Setting setting) => setting.Is("vto") || setting.Is("vt0") || (type == "nmos" && (setting.Is("vth0") || setting.Is("vtho")));
        var threshold = type is "nmos" or "pmos" ? Setting.Read(line, 2, amongFlags: true).FindLast(IsThreshold) : null;
        cards.Add((line.String(1), type, threshold, local, line.Place(1)));
    }

    /// <summary>Tells what each card defines, once the parameters are known. The bins of one model are named NAME.1, NAME.2 and so on.</summary>
    public void Settle(SpiceScope scope)
    {
        foreach (var (name, type, threshold, local, place) in cards)
        {
            var volts = threshold is null ? null : Volts(threshold, local, scope);
            Device? device = type switch
            {
                "nmos" => volts <= -DepletionThreshold ? Device.Depletion : Device.Nmos,
                "pmos" => volts >= DepletionThreshold ? Device.Depletion : Device.Pmos,
                "d" => Device.Diode,
                _ => null,
            };
            if (!known.TryAdd(name, device) && known[name] != device)
            {
                throw place.Error($"the model \"{name}\" is already another kind of device", "give the two models different names");
            }
            var family = name.LastIndexOf('.') is > 0 and var dot && name[(dot + 1)..].All(char.IsAsciiDigit) ? name[..dot] : name;
            known[family] = device;
            if (threshold is not null && volts is null)
            {
                doubtful[name] = doubtful[family] = threshold;
            }
        }
    }

    // A subcircuit's own parameters may differ from one use to the next.
    private static double? Volts(Setting threshold, List<Setting> local, SpiceScope scope)
    {
        var trial = new SpiceScope(scope.Dialect, scope) { IsTrial = true };
        return trial.TryEvaluate(threshold) is { } volts && !local.Exists(own => trial.Inherited.Contains(own.Name)) ? volts : null;
    }

    /// <summary>What the options say that a name is.</summary>
    public Device? Given(string name) => Matches(nmos, name) ? Device.Nmos : Matches(pmos, name) ? Device.Pmos : null;

    public Device? Find(string name)
    {
        if (!known.TryGetValue(name, out var device))
        {
            known[name] = device = Array.FindAll(Usual, usual => Matches(usual.Names, name)) is [var only] ? only.Device : null;
        }
        if (doubtful.Remove(name, out var threshold) && Given(name) is null)
        {
            loader.Warn(
                $"the {threshold.Name} of \"{name}\" cannot be worked out, so it is read as an enhancement type",
                threshold.Place.Location,
                $"write it as a number, or say that this is right with the option -{(device == Device.Pmos ? 'p' : 'n')}mos {name}");
        }
        return Given(name) ?? device;
    }

    private static bool Matches(string[] patterns, string name) => Array.Exists(patterns, pattern => FileSystemName.MatchesSimpleExpression(pattern, name));
}
