using System.Globalization;

namespace Fl.Circuits;

internal enum PropertyKind
{
    /// <summary>Its node is 1 in each cycle in which it holds.</summary>
    Assert,

    /// <summary>Its node is 1 in each cycle in which it holds.</summary>
    Assume,

    /// <summary>Its node is 1 in a cycle in which it is met.</summary>
    Cover,

    /// <summary>It could not be turned into gates, and its label says why.</summary>
    Unsupported,
}

/// <summary>
/// An assertion, assumption or cover of a design. It is a node whose name says all this, so hierarchy puts the instance's
/// path before it, and every format that keeps names keeps it. The node is read in the step before each edge of
/// its clock, or with no clock in the first step of a cycle.
/// </summary>
/// <param name="Order">Its place among those of the source.</param>
/// <param name="Place">FILE:LINE, or nothing.</param>
/// <param name="Label">Its label in the source, or nothing.</param>
internal sealed record Property(PropertyKind Kind, int Order, string Place, string Label)
{
    private const string Mark = "$property|";

    /// <summary>The instance's path with its final slash, or nothing.</summary>
    public string Path { get; init; } = "";

    public string NodeName => SpelledAs ?? $"{Path}{Mark}{Kind}|{Order}|{Uri.EscapeDataString(Place)}|{Uri.EscapeDataString(Label)}";

    /// <summary>The node that rises at the edges at which it is sampled. One with no clock has no such node.</summary>
    public string ClockName => $"{NodeName}|clock";

    /// <summary>A name for its node that people can read, and write in a spec.</summary>
    public string Alias => Path + (Label.Length > 0 ? Label : $"{Kind.ToString().ToLowerInvariant()}@{Place}");

    /// <summary>What its check is called.</summary>
    public string Name => Path + (Label.Length > 0 ? Label : Place);

    /// <summary>The node's name as a circuit has it, which -lower may have changed.</summary>
    private string? SpelledAs { get; init; }

    /// <summary>A circuit's properties, in the order of the source.</summary>
    public static List<Property> Of(Circuit circuit) => [.. circuit.AllNames.Select(Parse).OfType<Property>().OrderBy(property => property.Order)];

    /// <summary>The property that a node's name stands for, or null.</summary>
    public static Property? Parse(string name)
    {
        var at = name.IndexOf(Mark, StringComparison.Ordinal);
        if (at < 0 || name[(at + Mark.Length)..].Split('|') is not [var kind, var order, var place, var label])
        {
            return null;
        }
        return Enum.TryParse<PropertyKind>(kind, ignoreCase: true, out var known) && int.TryParse(order, CultureInfo.InvariantCulture, out var number)
            ? new Property(known, number, Uri.UnescapeDataString(place), Uri.UnescapeDataString(label)) { Path = name[..at], SpelledAs = name }
            : null;
    }
}
