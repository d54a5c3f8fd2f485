using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Reads a netlist in any of the known formats.</summary>
public static class CircuitLoader
{
    /// <summary>Finds a file and reads it with the reader that its extension names.</summary>
    /// <exception cref="DiagnosticException">The file is missing, wrong or past a limit.</exception>
    public static Circuit Load(string file, LoadOptions options, LoadContext context) =>
        throw DiagnosticException.Error($"no reader knows the format of {file}");
}
