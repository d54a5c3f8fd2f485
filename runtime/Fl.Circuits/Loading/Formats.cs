using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>A format that can be read.</summary>
/// <param name="Keyword">The word before the name of a cell that a file defines, if it can hold a library.</param>
/// <param name="Read">Given the path, a way to get its text, and the load.</param>
internal sealed record Format(string[] Extensions, string? Keyword, Func<string, Func<NetlistFile>, Elaborator, Design> Read)
{
    public bool NeedsFile { get; init; }

    /// <summary>Whether it takes parameters and further source files.</summary>
    public bool IsSource { get; init; }
}

/// <summary>Which reader an extension names.</summary>
internal static class Formats
{
    // In the order in which a cell's file is looked for.
    private static readonly Format[] All =
    [
        new([".vbe", ".vst", ".vhd", ".vhdl"], "entity", (_, text, load) => Vhdl.VhdlRoute.Read(text(), load.Loader, load.IsReadingMain)) { IsSource = true },
        new([".edi", ".edif", ".edf", ".edn"], "cell", (_, text, load) => Edif.EdifReader.Read(text(), load.Library.Defines)),
        new([".exlif"], ".model", (_, text, load) => BlifReader.Read(text(), load.Loader, extended: true)),
        new([".blif", ".eblif"], ".model", (_, text, load) => BlifReader.Read(text(), load.Loader, extended: false)),
        new([".sil"], ".macro", (_, text, load) => Silos.SilosReader.Read(text(), load.Loader)),
        new([".v", ".sv"], "module", (path, _, load) => new Verilog.VerilogDesign(path, load.Loader)) { NeedsFile = true, IsSource = true },
        new([".f"], null, (path, _, load) => new Verilog.VerilogDesign(path, load.Loader)) { NeedsFile = true, IsSource = true },
        new([".exe"], null, (path, _, _) => new ExeDesign(path)) { NeedsFile = true },
        new([".aig", ".aag"], null, (path, _, _) => Aiger.AigerReader.Read(path)) { NeedsFile = true },
        new([".spice", ".sp", ".spi", ".cir", ".cdl"], ".subckt",
            (_, text, load) => new Spice.SpiceDesign(text(), load.Loader, load.Overrides, load.Library.Defines)),
        new([".sim"], null, (_, text, load) => SimReader.Read(text(), load.Loader)),
        new([".ntk"], null, (_, text, _) => NtkReader.Read(text())),
        new([".lib"], null, (_, text, _) => new Liberty.LibertyDesign(text())),
    ];

    public static string[] Extensions => [.. All.SelectMany(format => format.Extensions)];

    public static Format? Of(string path)
    {
        var extension = NetlistFile.ExtensionOf(path);
        return Array.Find(All, format => Array.IndexOf(format.Extensions, extension) >= 0);
    }

    public static Design Read(string path, Elaborator load) => Required(path).Read(path, () => NetlistFile.Read(path), load);

    /// <summary>Reads a netlist that is in no file.</summary>
    public static Design Read(NetlistFile text, Elaborator load) => Required(text.Path) is { NeedsFile: false } format
        ? format.Read(text.Path, () => text, load)
        : throw DiagnosticException.Error($"{text.Path} cannot be read from a string: Verilog, AIGER and .exe circuits must be files");

    private static Format Required(string path) => Of(path) ?? throw DiagnosticException.Error(
        $"the extension of {path} names no circuit format", hint: $"the extensions are {string.Join(' ', Extensions)}, each with or without .gz");
}
