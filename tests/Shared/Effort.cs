using System.Globalization;

namespace Fl.Testing;

/// <summary>How long the seeded tests search. They are brief unless FLC_THOROUGH is 1, as it is in CI.</summary>
internal static class Effort
{
    private const int BriefShare = 10;

    public static bool IsThorough { get; } = Environment.GetEnvironmentVariable("FLC_THOROUGH") == "1";

    /// <summary>The number that a variable gives, or else the thorough number or a share of it.</summary>
    public static int Runs(string variable, int thorough) => Environment.GetEnvironmentVariable(variable) is { } given
        ? int.Parse(given, CultureInfo.InvariantCulture)
        : IsThorough ? thorough : Math.Max(1, thorough / BriefShare);
}
