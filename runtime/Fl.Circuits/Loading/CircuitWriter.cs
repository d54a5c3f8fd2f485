using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Writes a circuit as .exe, .aig, .aag, .exlif, .fl or .ntk.</summary>
public static class CircuitWriter
{
    /// <summary>Writes the format that the path's extension names. The file is replaced whole or not at all.</summary>
    /// <param name="warn">Told of anything that the format leaves out.</param>
    /// <exception cref="DiagnosticException">The format cannot express the circuit, or the file cannot be written.</exception>
    public static void Write(Circuit circuit, string path, Action<Diagnostic> warn)
    {
        var extension = Path.GetExtension(path).ToLowerInvariant();
        if (extension == ".exe")
        {
            AtomicFile.Write(path, stream => ExeFile.Write(circuit, stream));
            return;
        }
        if (extension is ".aig" or ".aag")
        {
            AtomicFile.Write(path, stream => Aiger.AigerWriter.Write(circuit, stream, isBinary: extension == ".aig"));
            return;
        }
        Action<Circuit, TextWriter> write = extension switch
        {
            ".exlif" => ExlifWriter.Write,
            ".fl" => FlWriter.Write,
            ".ntk" => NtkWriter.Write,
            _ => throw DiagnosticException.Error($"cannot write {path}: the extension must be .exe, .aig, .aag, .exlif, .fl or .ntk"),
        };
        AtomicFile.Write(path, stream =>
        {
            using var text = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16) { NewLine = "\n" };
            write(circuit, text);
        });
        if (extension == ".fl" && circuit.IsSwitchLevel)
        {
            var message = $"{path} holds gates and not transistors, so STEP-LIMIT does not apply to it";
            warn(new Diagnostic(Severity.Warning, message, Hint: "an .exe or .ntk file keeps the transistors"));
        }
        if (extension == ".ntk" && NtkWriter.FirstChanged(circuit, Reread(path)) is { } changed)
        {
            var name = circuit.NameOf(changed);
            warn(new Diagnostic(
                Severity.Warning,
                $"{path} states every size, so small charges do not add up in it, and \"{name}\" may be 0 or 1 there where it is X in the source",
                Hint: "an .exe file keeps the behaviour"));
        }
        if (circuit.Parts.Delays.Length > 0)
        {
            var message = $"{extension} cannot express the rise and fall delays of this circuit, so {path} is exact only under UNIT-DELAY";
            warn(new Diagnostic(Severity.Warning, message, Hint: "an .exe file keeps them"));
        }
    }

    private static Circuit Reread(string path)
    {
        var elaborator = new Elaborator(new Loader(LoadOptions.None, new LoadContext()));
        return elaborator.Open(path).Elaborate(null, elaborator.Flatten);
    }
}
