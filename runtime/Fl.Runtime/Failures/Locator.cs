using System.Diagnostics;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Failures;

/// <summary>Finds the FL places of a failure from the .NET frames that it passed. All the work is done after the fact.</summary>
internal sealed class Locator
{
    private const int MostCallers = 8;
    private const int MostFrames = 2000;

    private readonly Dictionary<System.Reflection.Assembly, SourceMap?> maps = [];

    private Locator(Machine machine)
    {
        foreach (var assembly in machine.LoadedCode)
        {
            MapOf(assembly);
        }
    }

    /// <summary>Writes a warning at a site, or else at the running statement.</summary>
    public static void Warn(Machine m, Diagnostic warning, string? site) => m.Options.Messages.Write(Locate(m, warning, site) + "\n");

    private static Diagnostic Locate(Machine machine, Diagnostic diagnostic, string? site) =>
        (site ?? machine.Statement) is { Length: > 0 } known ? diagnostic with { Location = new Locator(machine).Locate(Site.Decode(known)) } : diagnostic;

    public static Diagnostic Describe(Machine machine, Failure failure)
    {
        var report = new Locator(machine);
        var sites = new List<Site>();
        AddChain(sites, failure.Site);
        if (!machine.Guard.Stack.IsDeep)
        {
            report.AddFrames(sites, new StackTrace(failure));
        }
        AddChain(sites, machine.Statement);

        var place = failure.Cause.Location ?? report.FindCulprit(failure.Culprit, sites) ?? (sites.Count > 0 ? report.Locate(sites[0]) : null);
        var callers = sites.Where(site => site.File != place?.File || site.Line != place.Line).DistinctBy(site => (site.File, site.Line)).ToList();
        var notes = callers.Select(site => $"from {site.File}:{site.Line}:{site.Column}{(site.Function.Length > 0 ? ", in " + site.Function : "")}").ToList();
        if (notes.Count > MostCallers)
        {
            notes = [.. notes[..(MostCallers - 1)], $"and {notes.Count - MostCallers} more", notes[^1]];
        }
        return failure.Cause with { Location = place, Notes = [.. failure.Cause.Notes, .. notes] };
    }

    private static void AddChain(List<Site> sites, string? encoded)
    {
        for (var site = string.IsNullOrEmpty(encoded) ? null : Site.Decode(encoded); site is not null; site = site.Caller)
        {
            sites.Add(site);
        }
    }

    private void AddFrames(List<Site> sites, StackTrace trace)
    {
        for (var i = 0; i < Math.Min(trace.FrameCount, MostFrames); i++)
        {
            var callee = i > 0 ? trace.GetFrame(i - 1)?.GetMethod()?.Name : "";
            if (trace.GetFrame(i)?.GetMethod() is { } method && MapOf(method.Module.Assembly)?.Methods is { } places
                && (places.GetValueOrDefault($"{method.Name} {callee}") ?? places.GetValueOrDefault(method.Name)) is { } place)
            {
                // A method's own place adds nothing to a more exact one in the same definition.
                if (sites.Count == 0 || Site.Decode(place).Function != sites[^1].Function)
                {
                    AddChain(sites, place);
                }
            }
        }
    }

    private SourceMap? MapOf(System.Reflection.Assembly assembly)
    {
        if (!maps.TryGetValue(assembly, out var map))
        {
            maps[assembly] = map = SourceMap.Read(assembly);
        }
        return map;
    }

    private IEnumerable<SourceText> Sources => maps.Values.SelectMany(map => map?.Sources ?? []);

    private Location Locate(Site site)
    {
        var versions = Sources.Where(source => source.Path == site.File).Select(source => source.Line(site.Line));
        return new(site.File, site.Line, site.Column, site.Length, versions.LastOrDefault(line => line?.Length >= site.Column) ?? "");
    }

    private Location? FindCulprit(string? culprit, List<Site> sites) => culprit is null ? null : Sources
        .OrderBy(source => sites.Count > 0 && source.Path == sites[0].File ? 0 : 1)
        .Select(source => source.Text.IndexOf($"\"{culprit}\"", StringComparison.Ordinal) is >= 0 and var at ? source.Locate(at, culprit.Length + 2) : null)
        .FirstOrDefault(place => place is not null);
}
