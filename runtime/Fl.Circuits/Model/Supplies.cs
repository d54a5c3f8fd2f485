namespace Fl.Circuits;

/// <summary>The usual names of the supplies, in any letter case and with or without the ! of a global net.</summary>
internal static class Supplies
{
    public const int LongestName = 5;

    public static Role? RoleOf(string name)
    {
        var local = name.EndsWith('!') ? name[(name.LastIndexOf('/') + 1)..^1] : name;
        return local.ToLowerInvariant() switch
        {
            "vdd" or "vcc" or "vpwr" or "vpb" or "vdda" or "vddd" or "avdd" or "dvdd" or "kapwr" => Role.Power,
            "gnd" or "vss" or "vgnd" or "vnb" or "vssa" or "vssd" or "avss" or "dvss" or "agnd" or "dgnd" or "0" => Role.Ground,
            _ => null,
        };
    }

    public static bool IsUsual(string name) => RoleOf(name) is not null;
}
