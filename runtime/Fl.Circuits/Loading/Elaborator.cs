namespace Fl.Circuits;

/// <summary>Opens the files of one load, and turns a cell of theirs into a flat circuit.</summary>
internal sealed class Elaborator(Loader loader)
{
    private readonly Dictionary<string, Design> designs = [];

    public Loader Loader { get; } = loader;

    public CellLibrary Library => field ??= new CellLibrary(Loader, OpenLibrary);

    /// <summary>Whether the file that is being read is the one that the options are about.</summary>
    public bool IsReadingMain { get; private set; } = true;

    public SwitchOverrides Overrides => field ??= new SwitchOverrides(Loader.Options);

    /// <summary>The cells of a file, which is read once.</summary>
    public Design Open(string path)
    {
        var key = Path.GetFullPath(path);
        if (!designs.TryGetValue(key, out var design))
        {
            Loader.Context.Cancellation.ThrowIfCancellationRequested();
            designs[key] = design = Formats.Read(path, this);
        }
        return design;
    }

    public Circuit Flatten(Module top)
    {
        if (top.Instances.Count > 0)
        {
            new Linker(Loader, Library.Find).Link(top);
            new Flattener(top, Loader).Flatten();
        }
        if (top.Drivers.Count > 0)
        {
            Finisher.ResolveDrivers(top);
        }
        if (top.Resets.Count > 0)
        {
            new ResetReleases(top).Apply();
        }
        if (top.Switches is { Shorts.Count: > 0 })
        {
            top = Shorts.Merge(top);
        }
        return Finisher.Finish(top, Loader, top.Switches is null ? null : SwitchCompiler.Compile(top, Loader, Overrides));
    }

    private Design OpenLibrary(string path)
    {
        IsReadingMain = false;
        return Open(path);
    }
}
