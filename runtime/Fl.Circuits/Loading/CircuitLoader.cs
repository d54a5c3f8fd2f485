using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Reads a netlist in any of the known formats.</summary>
public static class CircuitLoader
{
    /// <summary>Finds a file and reads it with the reader that its extension names.</summary>
    /// <exception cref="DiagnosticException">The file is missing, wrong or past a limit.</exception>
    public static Circuit Load(string file, LoadOptions options, LoadContext context)
    {
        var loader = new Loader(options, context);
        var path = loader.Locate(file, context.SearchFolders);
        var circuit = loader.Open(path).Elaborate(options.Top, loader);
        if (options.HasSwitchOverrides)
        {
            loader.Overrides.RequireAllUsed();
        }
        if (Formats.Of(path) != Format.Verilog && options.All("-P").Count + options.All("-file").Count > 0)
        {
            throw DiagnosticException.Error($"the options -P and -file are for Verilog, and {path} is not that");
        }
        if (options.Lower)
        {
            circuit = InLowerCase(circuit);
        }
        var delays = Path.ChangeExtension(NetlistFile.WithoutGzip(path), ".del");
        if (loader.Exists(delays) || loader.Exists(delays = Path.ChangeExtension(delays, ".DEL")))
        {
            circuit = DelayFile.Annotate(circuit, NetlistFile.Read(delays));
        }
        return context.DelayModel == DelayModel.Unit ? circuit : DelayExpansion.Apply(circuit, context.DelayModel);
    }

    private static Circuit InLowerCase(Circuit circuit)
    {
        var (old, names) = (circuit.Parts.Names, new NameTable(circuit.Parts.Names.Count));
        for (var number = 0; number < old.Count; number++)
        {
            var lower = old.StringAt(number).ToLowerInvariant();
            if (names.GetOrAdd(Encoding.UTF8.GetBytes(lower), old.Values[number]) != old.Values[number])
            {
                throw DiagnosticException.Error($"with -lower, two different nodes would both be named \"{lower}\"");
            }
        }
        return new Circuit(circuit.Parts with
        {
            Names = names,
            Inputs = Array.ConvertAll(circuit.Parts.Inputs, name => name.ToLowerInvariant()),
            Outputs = Array.ConvertAll(circuit.Parts.Outputs, name => name.ToLowerInvariant()),
        });
    }
}
