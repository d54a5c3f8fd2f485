using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>The cells that one file defines.</summary>
internal class Design(string path, bool ignoresCase = false)
{
    private readonly Dictionary<string, Module> modules = new(ignoresCase ? StringComparer.OrdinalIgnoreCase : StringComparer.Ordinal);

    public string Path { get; } = path;

    /// <summary>The cell that the file's format makes the main one.</summary>
    public Module? Main { get; set; }

    public virtual IEnumerable<string> Names => modules.Keys;

    /// <summary>Whether the order of a cell's ports means anything, so that an instance may connect them by position.</summary>
    public virtual bool OrdersPorts => true;

    public static Design Of(Module only)
    {
        var design = new Design(only.Place.File.Path) { Main = only };
        design.Add(only);
        return design;
    }

    /// <summary>Adds a cell. A definition replaces a black box, and two definitions are an error.</summary>
    public void Add(Module module)
    {
        module.Design = this;
        if (!modules.TryGetValue(module.Name, out var other) || other.IsBlackBox)
        {
            modules[module.Name] = module;
        }
        else if (!module.IsBlackBox)
        {
            throw module.Place.Error($"\"{module.Name}\" is defined twice", $"the first definition is at {other.Place.Location}");
        }
    }

    public virtual Module? Find(string name) => modules.GetValueOrDefault(name);

    /// <summary>The flat circuit of the named cell, or of the main one.</summary>
    public virtual Circuit Elaborate(string? top, Func<Module, Circuit> flatten)
    {
        var module = top is null
            ? Main ?? throw DiagnosticException.Error($"{Path} defines no circuit", new Location(Path, 1, 1, 0, ""))
            : Find(top) ?? throw DiagnosticException.Error(
                $"{Path} does not define \"{top}\"", hint: Spelling.Suggest(top, Names) ?? $"it defines {string.Join(", ", Names.Take(10))}");
        if (module.IsBlackBox)
        {
            throw module.Place.Error($"\"{module.Name}\" is a black box: it has no behaviour", "name the main cell with -top");
        }
        return flatten(module);
    }
}
