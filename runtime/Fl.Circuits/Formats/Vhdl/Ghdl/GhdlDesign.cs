using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Circuits.Vhdl;

/// <summary>VHDL files that GHDL synthesises, one top entity at a time.</summary>
internal sealed partial class GhdlDesign : Design
{
    private readonly Loader loader;
    private readonly GhdlProgram ghdl;
    private readonly VhdlText main;
    private readonly Dictionary<string, Module> cells = [];

    public GhdlDesign(NetlistFile file, Loader loader, string program) : base(file.Path)
    {
        (this.loader, ghdl, main) = (loader, new GhdlProgram(program, loader.Context, file.Path), new VhdlText(file));
        loader.Context.Probed(program);
    }

    public override IEnumerable<string> Names => Own.Entities.Select(entity => entity.Unit!);

    private VhdlOutline Own => field ??= new VhdlOutline([main]);

    /// <summary>A cell of a library. The options are about the design that uses it, so it gets none.</summary>
    public override Module? Find(string name)
    {
        name = name.ToLowerInvariant();
        if (!cells.ContainsKey(name) && Identifier().IsMatch(name) && Names.Contains(name))
        {
            cells[name] = Synthesise([main], Own, [], name);
        }
        return cells.GetValueOrDefault(name);
    }

    public override Circuit Elaborate(string? top, Func<Module, Circuit> flatten)
    {
        var others = loader.Options.All("-file").Select(file => loader.Locate(file, loader.Context.SearchFolders))
            .DistinctBy(System.IO.Path.GetFullPath).Where(path => System.IO.Path.GetFullPath(path) != System.IO.Path.GetFullPath(Path));
        List<VhdlText> texts = [.. others.Select(path => new VhdlText(NetlistFile.Read(path))), main];
        var outline = new VhdlOutline(texts);
        return flatten(Synthesise(texts, outline, [.. Options()], Checked("-top", top ?? GuessTop(outline))));
    }

    private static string Checked(string option, string name) =>
        Identifier().IsMatch(name) ? name : throw DiagnosticException.Error($"{option} needs a plain VHDL identifier, and \"{name}\" is not one");

    private IEnumerable<string> Options()
    {
        if (loader.Options.All("-library") is [.., var library])
        {
            yield return $"--work={Checked("-library", library)}";
        }
        var settings = loader.Options.All("-P").ConvertAll(setting => setting.Split('=', 2) is [var name, [_, ..] value]
            ? (Name: Checked("-P", name).ToLowerInvariant(), Value: value)
            : throw DiagnosticException.Error($"-P needs NAME=VALUE, and has \"{setting}\""));
        foreach (var (name, value) in Enumerable.Reverse(settings).DistinctBy(setting => setting.Name))
        {
            yield return $"-g{name}={value}";
        }
    }

    // A proof of the wrong entity would pass for one of the right entity, hence the warning.
    private string GuessTop(VhdlOutline outline)
    {
        var own = Names.ToList();
        if (own.Find(name => name.Equals(main.File.Stem, StringComparison.OrdinalIgnoreCase)) is { } namesake)
        {
            return namesake;
        }
        var roots = own.FindAll(name => !outline.Used.Contains(name));
        var top = roots.LastOrDefault() ?? own.LastOrDefault() ?? throw main.File[0].Error($"{Path} declares no entity", "name the main one with -top");
        if (roots.Count > 1)
        {
            loader.Warn($"\"{top}\" is taken as the top entity of {Path}, though nothing uses \"{roots[0]}\" either", null, "choose with -top");
        }
        return top;
    }

    private Module Synthesise(List<VhdlText> texts, VhdlOutline outline, string[] options, string top)
    {
        new VhdlHierarchy(outline).RequireRoom(top, Path, loader.Context.MemoryLimit);
        var job = new GhdlJob(ghdl, texts, outline, options, top);
        var raw = new RawNetlist(job.Run(), Path, loader.Context.Cancellation);
        VhdlCautions.CheckWideZeros(texts, raw, loader);
        var netlist = new WordNetlist(top.ToLowerInvariant(), Path, new WordBudget(Path, loader.Context))
        {
            Dialect = Dialect.UsesAnyCase | Dialect.DefinesAnyCase,
        };
        var names = new GhdlNames(netlist, job.Probes, loader);
        GhdlInstance.AddTop(raw, netlist, names);
        if (texts.Select(text => text.FirstCheck).OfType<SourceLine>().LastOrDefault() is { } check)
        {
            // Without this node, a proof of the assertions around this design would pass over its own.
            var refusal = new Property(PropertyKind.Unsupported, 0, check.ToString(), "VHDL's and PSL's assertions are not read; state it in FL");
            netlist.Wires.Add(new WordWire(netlist.NewNets(1), _ => refusal.NodeName, check));
            netlist.Join(netlist.Wires[^1].Nets, [Bit.Zero]);
        }
        texts.ForEach(text => VhdlCautions.Warn(text, outline, loader));
        new VhdlDoubts(texts, outline, loader).Warn(job.Unmended);
        return WordExpander.Expand(netlist);
    }

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]*\z")]
    private static partial Regex Identifier();
}
