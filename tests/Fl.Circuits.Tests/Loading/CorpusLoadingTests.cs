using Fl.Diagnostics;

namespace Fl.Circuits.Tests;

public class CorpusLoadingTests
{
    private static readonly Dictionary<string, string> TrueReasons = new()
    {
        ["vhdl/amd2901-sclib/ram.vst"] = "\"ms_y\" is not defined",
        ["vhdl/amd2901-sclib/accu.vst"] = "\"ms2_y\" is not defined",
        ["vhdl/amd2901-sclib/heart.vst"] = "\"ms2_y\" is not defined",
        ["vhdl/amd2901-sclib/chip.vst"] = "\"ms2_y\" is not defined",
        ["sim/irsim-usersubckt/flop.sim"] = "outside this file",
    };

    [Test]
    [Long]
    public void EveryFileLoadsOrIsRefusedForATrueReason([Values("blif", "exlif", "edif", "vhdl", "sim", "spice")] string folder)
    {
        var root = Workspace.Shared("corpus");
        var files = Directory.GetFiles(Path.Combine(root, folder), "*", SearchOption.AllDirectories).Where(file => Formats.Of(file) is not null).Select(file => Path.GetRelativePath(root, file)).ToList();
        Assert.That(files, Is.Not.Empty);
        using var all = Assert.EnterMultipleScope();
        foreach (var file in files)
        {
            try
            {
                Assert.That(Netlists.Corpus(file, folder == "vhdl" ? "-I vhdl/sclib -I vhdl/sxlib -I vhdl/padlib" : "").NodeCount, Is.Positive, file);
                Assert.That(TrueReasons, Does.Not.ContainKey(file));
            }
            catch (DiagnosticException refusal)
            {
                Assert.That(TrueReasons.TryGetValue(file, out var reason) && refusal.Message.Contains(reason), $"{file}: {refusal.Diagnostic}");
            }
        }
    }
}
