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

    public static Design Read(string path, Loader loader) => Of(path) switch
    {
        Format.Blif => BlifReader.Read(NetlistFile.Read(path), loader, extended: false),
        Format.Exlif => BlifReader.Read(NetlistFile.Read(path), loader, extended: true),
        Format.Vhdl => Vhdl.VhdlReader.Read(NetlistFile.Read(path), loader),
        Format.Edif => Edif.EdifReader.Read(NetlistFile.Read(path)),
        Format.Silos => Silos.SilosReader.Read(NetlistFile.Read(path)),
        Format.Verilog => new Verilog.VerilogDesign(path, loader),
        Format.Exe => new ExeDesign(path),
        Format.Spice => new Spice.SpiceDesign(NetlistFile.Read(path), loader),
        Format.Sim => SimReader.Read(NetlistFile.Read(path), loader),
        Format.Ntk => NtkReader.Read(NetlistFile.Read(path)),
        _ => throw DiagnosticException.Error($"the extension of {path} names no circuit format", hint: $"the extensions are {string.Join(' ', Extensions)}, each with or without .gz"),
    };
}
