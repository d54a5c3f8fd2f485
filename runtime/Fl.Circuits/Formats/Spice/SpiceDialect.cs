namespace Fl.Circuits.Spice;

/// <summary>What a deck says of the points on which simulators differ.</summary>
internal sealed class SpiceDialect(Loader loader)
{
    private readonly HashSet<string> warned = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether a caller's parameter outranks a subcircuit's own, or null if the deck has no .option parhier.</summary>
    public bool? OuterWins { get; private set; }

    /// <summary>CDL's *.MEGA: the suffix M is a million, and only m a thousandth.</summary>
    public bool HasMega { get; set; }

    public Setting? Scale { get; private set; }

    public void ReadOptions(LineScanner line)
    {
        foreach (var option in Setting.Read(line, 1, amongFlags: true))
        {
            Scale = option.Is("scale") ? option : Scale;
            OuterWins = !option.Is("parhier") ? OuterWins : option.Text.Trim('\'', '"').ToLowerInvariant() switch
            {
                "global" => true,
                "local" => false,
                _ => throw option.Place.Error("expected parhier=local or parhier=global"),
            };
        }
    }

    /// <summary>Warns, once, that another tool would read something otherwise.</summary>
    public void Differs(Place place, string message, string hint)
    {
        if (warned.Add(message))
        {
            loader.Warn(message, place.Location, hint);
        }
    }
}
