namespace Fl.Circuits;

/// <summary>The sizes past which a netlist is refused. docs/circuits.md lists them.</summary>
internal static class Limits
{
    public const int FileBytes = 2_000_000_000;
    public const int NameBytes = 2_000_000_000;
    public const int Gates = 200_000_000;
    public const int Transistors = 50_000_000;
    public const int VectorWidth = 1 << 20;

    /// <summary>Bits that vector notation may add to one file, beyond those that it spells out.</summary>
    public const int VectorBits = 8_000_000;

    /// <summary>Those of them that are declared, each of which takes a name, a node and a port.</summary>
    public const int DeclaredBits = 2_200_000;

    /// <summary>Depth of brackets, of hierarchy and of included files.</summary>
    public const int Nesting = 200;

    public const int Includes = 10_000;
    public const int RepeatedBytes = 50_000_000;
    public const int Instances = 50_000_000;
    public const int Delay = 1_000_000_000;
}
