using Fl.Diagnostics;

namespace Fl.Circuits;

internal enum Format
{
    Unknown,
    Vhdl,
    Edif,
    Blif,
    Exlif,
    Silos,
    Verilog,
    Exe,
    Spice,
    Sim,
    Ntk,
}

/// <summary>Which reader an extension names.</summary>
internal static class Formats
{
    /// <summary>In the order in which a cell's file is looked for.</summary>
    public static readonly string[] Extensions =
    [
        ".vbe", ".vst", ".vhd", ".vhdl", ".edi", ".edif", ".edf", ".edn", ".exlif", ".blif", ".eblif", ".sil", ".v", ".sv", ".exe",
        ".spice", ".sp", ".spi", ".cir", ".cdl", ".sim", ".ntk",
    ];

    public static string ExtensionOf(string path) => Path.GetExtension(NetlistFile.WithoutGzip(path)).ToLowerInvariant();

    public static Format Of(string path) => ExtensionOf(path) switch
    {
        ".vbe" or ".vst" or ".vhd" or ".vhdl" => Format.Vhdl,
        ".edi" or ".edif" or ".edf" or ".edn" => Format.Edif,
        ".blif" or ".eblif" => Format.Blif,
        ".exlif" => Format.Exlif,
        ".sil" => Format.Silos,
        ".v" or ".sv" => Format.Verilog,
        ".exe" => Format.Exe,
        ".spice" or ".sp" or ".spi" or ".cir" or ".cdl" => Format.Spice,
        ".sim" => Format.Sim,
        ".ntk" => Format.Ntk,
        _ => Format.Unknown,
    };

    public static Design Read(string path, Loader loader) => Read(path, () => NetlistFile.Read(path), loader);

    /// <summary>Reads a netlist that is in no file.</summary>
    public static Design Read(NetlistFile text, Loader loader) => Of(text.Path) is Format.Verilog or Format.Exe
        ? throw DiagnosticException.Error($"{text.Path} cannot be read from a string: Verilog and .exe circuits must be files")
        : Read(text.Path, () => text, loader);

    private static Design Read(string path, Func<NetlistFile> read, Loader loader) => Of(path) switch
    {
        Format.Blif => BlifReader.Read(read(), loader, extended: false),
        Format.Exlif => BlifReader.Read(read(), loader, extended: true),
        Format.Vhdl => Vhdl.VhdlReader.Read(read(), loader),
        Format.Edif => Edif.EdifReader.Read(read(), loader),
        Format.Silos => Silos.SilosReader.Read(read(), loader),
        Format.Verilog => new Verilog.VerilogDesign(path, loader),
        Format.Exe => new ExeDesign(path),
        Format.Spice => new Spice.SpiceDesign(read(), loader),
        Format.Sim => SimReader.Read(read(), loader),
        Format.Ntk => NtkReader.Read(read()),
        _ => throw DiagnosticException.Error($"the extension of {path} names no circuit format", hint: $"the extensions are {string.Join(' ', Extensions)}, each with or without .gz"),
    };
}
