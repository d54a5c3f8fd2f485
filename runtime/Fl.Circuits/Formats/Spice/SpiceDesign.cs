using System.Globalization;

namespace Fl.Circuits.Spice;

/// <summary>A SPICE or CDL netlist. A subcircuit becomes one module for each set of parameter values that it is used with.</summary>
internal sealed class SpiceDesign(NetlistFile file, Loader loader, SwitchOverrides overrides, Func<string, Module, bool> isInLibrary) : Design(file.Path)
{
    private const int MostVariants = 50_000;

    private readonly Dictionary<string, Module> made = [];

    // For each subcircuit and its arguments, the parameters that it takes from its callers.
    private readonly Dictionary<string, SortedSet<string>> inherited = [];
    private readonly List<Subcircuit> making = [];
    private int variants;

    public SpiceDeck Deck { get; } = new(file, loader);

    public Loader Loader => loader;

    public SwitchOverrides Overrides => overrides;

    public Func<string, Module, bool> IsInLibrary => isInLibrary;

    public override IEnumerable<string> Names => Deck.Subcircuits.Keys;

    public override Module? Find(string name) => Deck.Find(name) is { } found ? Specialise(found, Deck.Scope, [], 1, found.Place) : null;

    public override Circuit Elaborate(string? top, Func<Module, Circuit> flatten)
    {
        var main = top is not null ? Deck.Find(top) : Deck.Outside.Cards.Count > 0 ? Deck.Outside : Deck.Subcircuits.Count > 0 ? Deck.Find(Outermost()) : null;
        main?.Cards.AddRange(main.Cards.Count > 0 ? Deck.Joins : []);

        // Flattening uses a module up, so the main one is never one that another circuit of this load has as a cell.
        Forget();
        try
        {
            Main = main is null ? null : Specialise(main, Deck.Scope, [], 1, main.Place);
            return base.Elaborate(top, flatten);
        }
        finally
        {
            Forget();
        }
    }

    public Module Specialise(Subcircuit subcircuit, SpiceScope caller, List<(Setting Setting, double Value)> arguments, double multiplier, Place use)
    {
        var given = arguments.Select(argument => FormattableString.Invariant($"{argument.Setting.Name}={argument.Value}"));
        var call = subcircuit == Deck.Outside ? ""
            : arguments.Count == 0 && multiplier == 1 ? subcircuit.Name
            : string.Create(CultureInfo.InvariantCulture, $"{subcircuit.Name} {multiplier} {string.Join(' ', given)}");
        string Inherited(string name) => FormattableString.Invariant($"{name}={caller.Find(name, 0)}");
        string Key(SortedSet<string> names) => names.Count == 0 ? call : $"{call}\n{string.Join(' ', names.ToArray().Select(Inherited))}";
        if (inherited.TryGetValue(call, out var names) && made.TryGetValue(Key(names), out var module))
        {
            return module;
        }
        if (making.Contains(subcircuit))
        {
            var cycle = making.SkipWhile(outer => outer != subcircuit).Append(subcircuit).Select(outer => outer.Name);
            throw use.Error($"\"{subcircuit.Name}\" contains itself: {string.Join(" > ", cycle)}");
        }
        if (making.Count > Limits.Nesting || variants++ > MostVariants)
        {
            throw use.Limit($"a hierarchy may have {Limits.Nesting} levels, and {MostVariants:N0} different subcircuits and sets of parameters");
        }
        var scope = subcircuit == Deck.Outside ? Deck.Scope : new SpiceScope(Deck.Dialect, caller);
        subcircuit.Parameters.ForEach(scope.Define);
        arguments.ForEach(argument => scope.Fix(argument.Setting, argument.Value));
        making.Add(subcircuit);
        module = new SpiceCell(this, subcircuit, scope, multiplier).Build();
        made[Key(inherited[call] = scope.Inherited)] = module;
        making.RemoveAt(making.Count - 1);
        return module;
    }

    private void Forget()
    {
        made.Clear();
        making.Clear();
        variants = 0;
    }

    // With no cards outside, the circuit is the subcircuit that the file is named for, or else the last that no other uses.
    private string Outermost()
    {
        if (Deck.Find(file.Stem) is not null)
        {
            return file.Stem;
        }
        var used = new HashSet<string?>();
        foreach (var line in Deck.Subcircuits.Values.SelectMany(SpiceCell.CardsOf).Where(line => line[0][0] is (byte)'x' or (byte)'X'))
        {
            used.Add(Deck.Find(line.String(Setting.Start(line, 1) - 1))?.Name);
        }
        var unused = Deck.Subcircuits.Values.Where(subcircuit => !used.Contains(subcircuit.Name)).OrderBy(subcircuit => subcircuit.Place.File == file).ToList();
        return (unused.Count > 0 ? unused[^1] : Deck.Subcircuits.Values.Last()).Name;
    }
}
