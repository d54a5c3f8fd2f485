namespace Fl.Circuits.Verilog;

/// <summary>The prefixes of the wires that are added to a design's text. A number follows each.</summary>
internal static class MonitorNames
{
    public const string Prefix = "flc_monitor_";

    public const string Helper = Prefix + "helper_";

    /// <summary>The value of the property with this number.</summary>
    public const string Level = Prefix + "level_";

    /// <summary>A flip-flop that folds the property with this number into its own value. Its input is what counts.</summary>
    public const string Edge = Prefix + "edge_";

    /// <summary>It is to be 1 in the first step alone.</summary>
    public const string FirstStep = Prefix + "first_";

    /// <summary>Also attributes, without a number.</summary>
    public const string AnySequence = Prefix + "anyseq", AnyConstant = Prefix + "anyconst";
}
