using Fl.Compiler.Syntax;
using Fl.Diagnostics;

namespace Fl.Compiler.Statements;

/// <summary>Finds the files that load statements name: beside the file that says it, and then in the search folders.</summary>
/// <param name="read">Gives a file's text, or null if there is no such file.</param>
internal sealed class LoadPath(IReadOnlyList<string> folders, Func<string, SourceText?> read)
{
    public const int MaxLoads = 10_000;
    public const int MaxDepth = 200;

    private readonly List<(string Path, string FullPath)> open = [];
    private int loads;

    public IDisposable Enter(string path)
    {
        open.Add((path, path.Length == 0 ? path : Path.GetFullPath(path)));
        loads = open.Count == 1 ? 0 : loads;
        return new Reading(open);
    }

    /// <param name="isLibrary">Whether a built-in library has that name, which a file that loads its own name then uses and does not replace.</param>
    public SourceText? Find(string file, Location place, bool isLibrary)
    {
        if (++loads > MaxLoads || open.Count > MaxDepth)
        {
            throw loads > MaxLoads
                ? Messages.PastLimit(place, "the spec loads more files", MaxLoads)
                : Messages.PastLimit(place, "loads are nested deeper", MaxDepth);
        }
        foreach (var path in Candidates(file))
        {
            if (read(path) is { } source && !(isLibrary && StatementText.Split(source).Any(statement => statement.Loads(file))))
            {
                var fullPath = Path.GetFullPath(path);
                var again = open.FindIndex(earlier => earlier.FullPath == fullPath);
                return again < 0 ? source : throw Messages.LoadCycle(place, [.. open[again..].Select(earlier => earlier.Path), path]);
            }
        }
        return null;
    }

    public DiagnosticException Missing(string file, Location place, IEnumerable<string> libraries)
    {
        var hint = libraries.Contains(file + ".fl") ? $"did you mean \"{file}.fl\"?" : Spelling.Suggest(file, libraries);
        return Messages.NotFound(place, file, [.. Candidates(file), "the built-in libraries"], hint);
    }

    private IEnumerable<string> Candidates(string file) => file.Length == 0 || file.Contains('\0') ? []
        : folders.Prepend(Path.GetDirectoryName(open[^1].Path) ?? "").Select(folder => Path.Combine(folder, file)).Distinct();

    private sealed class Reading(List<(string, string)> open) : IDisposable
    {
        public void Dispose() => open.RemoveAt(open.Count - 1);
    }
}
