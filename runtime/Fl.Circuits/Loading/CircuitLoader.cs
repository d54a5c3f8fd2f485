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
        var path = SourceOfForeignExe(file, loader) ?? loader.Locate(file, context.SearchFolders);
        var elaborator = new Elaborator(loader);
        var circuit = Elaborate(elaborator.Open(path), path, elaborator);
        var delays = Path.ChangeExtension(NetlistFile.WithoutGzip(path), ".del");
        if (loader.Exists(delays) || loader.Exists(delays = Path.ChangeExtension(delays, ".DEL")))
        {
            circuit = DelayFile.Annotate(circuit, NetlistFile.Read(delays));
        }
        return WithDelays(circuit, context);
    }

    /// <summary>Reads a netlist from a string. The name stands for it in messages, and its extension names the format.</summary>
    /// <exception cref="DiagnosticException">The text is wrong or past a limit.</exception>
    public static Circuit Read(string name, string text, LoadOptions options, LoadContext context)
    {
        var elaborator = new Elaborator(new Loader(options, context));
        var file = NetlistFile.Of(name, Encoding.UTF8.GetBytes(text));
        return WithDelays(Elaborate(Formats.Read(file, elaborator), name, elaborator), context);
    }

    /// <summary>Forte's users load x.exe, which is in its own format or is not kept at all, and have x.exlif beside it.</summary>
    private static string? SourceOfForeignExe(string file, Loader loader)
    {
        if (NetlistFile.ExtensionOf(file) != ".exe")
        {
            return null;
        }
        var folders = loader.Context.SearchFolders;
        var exe = loader.Find(file, folders);
        if (exe is not null && ExeFile.IsOurs(exe))
        {
            return null;
        }
        var name = Path.ChangeExtension(NetlistFile.WithoutGzip(exe ?? file), ".exlif");
        var source = loader.Find(name, exe is null ? folders : [""]);
        if (source is not null)
        {
            loader.Warn($"{file} is {(exe is null ? "missing" : "not a circuit that flc wrote")}, so {source} is read in its place", null);
        }
        return source;
    }

    private static Circuit WithDelays(Circuit circuit, LoadContext context) =>
        context.DelayModel == DelayModel.Unit ? circuit : DelayExpansion.Apply(circuit, context.DelayModel);

    private static Circuit Elaborate(Design design, string path, Elaborator elaborator)
    {
        var options = elaborator.Loader.Options;
        var circuit = design.Elaborate(options.Top, elaborator.Flatten);
        if (options.HasSwitchOverrides)
        {
            elaborator.Overrides.RequireAllUsed();
        }
        if (Formats.Of(path) is { IsSource: false } && Array.Exists(["-P", "-file", "-f", "-y"], option => options.All(option).Count > 0))
        {
            throw DiagnosticException.Error($"the options -P, -file, -f and -y are for Verilog or VHDL, and {path} is neither");
        }
        if (design is not Vhdl.GhdlDesign && Array.Find(["-ghdl", "-library"], option => options.All(option).Count > 0) is { } stray)
        {
            throw DiagnosticException.Error($"the option {stray} is for VHDL, and {path} is not that");
        }
        if (Formats.Of(path)?.Keyword == "entity" && Array.Find(["-f", "-y"], option => options.All(option).Count > 0) is { } list)
        {
            throw DiagnosticException.Error($"the option {list} is for Verilog, and {path} is VHDL");
        }
        return options.Lower ? InLowerCase(circuit) : circuit;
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
