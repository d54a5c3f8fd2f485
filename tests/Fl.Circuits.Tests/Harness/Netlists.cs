using Fl.Diagnostics;

namespace Fl.Circuits.Tests;

/// <summary>A folder of netlists to load, and the warnings that loading them gave.</summary>
internal sealed class Netlists : IDisposable
{
    public ScratchFolder Folder { get; } = new();

    public List<Diagnostic> Warnings { get; } = [];

    public LoadContext Context => new() { SearchFolders = [Folder.Path], Warn = Warnings.Add, Yosys = Routes.Current };

    public static Circuit Read(string name, string text, string options = "", DelayModel model = DelayModel.Unit)
    {
        using var netlists = new Netlists();
        return netlists.With(name, text).Load(name, options, model);
    }

    /// <summary>A file of the corpus. Paths in the options are relative to the corpus.</summary>
    public static Circuit Corpus(string path, string options = "", DelayModel model = DelayModel.Unit) =>
        CircuitLoader.Load(path, LoadOptions.Parse(options), new LoadContext { SearchFolders = [Workspace.Shared("corpus")], DelayModel = model });

    public static Diagnostic Refusal(Action load) => Assert.Throws<DiagnosticException>(load)!.Diagnostic;

    /// <summary>Checks that a text is refused with a message, at the place that a ¦ marks in it.</summary>
    public static void Refuses(string name, string marked, string message, string options = "")
    {
        var before = marked[..marked.IndexOf('¦')];
        var refusal = Refusal(() => Read(name, marked.Replace("¦", ""), options));
        Assert.That(refusal.Message, Does.Contain(message));
        Assert.That((refusal.Location?.Line, refusal.Location?.Column), Is.EqualTo((before.Count('\n') + 1, before.Length - before.LastIndexOf('\n'))), refusal.ToString());
    }

    public Netlists With(string name, string text)
    {
        Folder.Write(name, text);
        return this;
    }

    public Circuit Load(string name, string options = "", DelayModel model = DelayModel.Unit) => CircuitLoader.Load(name, LoadOptions.Parse(options), Context with { DelayModel = model });

    public Circuit Convert(Circuit circuit, string name)
    {
        CircuitWriter.Write(circuit, Folder[name], Warnings.Add);
        return Load(name);
    }

    public void Dispose() => Folder.Dispose();
}
