namespace Fl.Circuits;

/// <summary>The rules by which a format's cells and ports are matched.</summary>
[Flags]
internal enum Dialect
{
    Plain = 0,

    /// <summary>Its instances name ports in any letter case.</summary>
    UsesAnyCase = 1,

    /// <summary>Its cells' ports may be named in any letter case.</summary>
    DefinesAnyCase = 2,

    /// <summary>The reader finds the file's own cells, so one that is left is a black box.</summary>
    LinksItself = 4,

    /// <summary>Most of an instance's parameters are notes for other tools.</summary>
    HasNotes = 8,

    /// <summary>Each cell may be in a file of its own, beside the one that uses it.</summary>
    LooksBeside = 16,

    /// <summary>An instance may be a transistor.</summary>
    HasDevices = 32,
}
