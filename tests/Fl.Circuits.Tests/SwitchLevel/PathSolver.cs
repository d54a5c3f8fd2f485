namespace Fl.Circuits.Tests;

internal sealed record Switch(char Type, int Gate, int Source, int Drain, int Strength, char Direction = ' ', double Width = 0);

/// <summary>
/// One step of the switch-level model, written to be obviously right: it tries every way of opening and closing the
/// transistors whose gate is X, and lists every simple path.
/// </summary>
/// <param name="sizes">By node: its size, or null for a source.</param>
internal sealed class PathSolver(Switch[] switches, int?[] sizes, string values)
{
    private const int Transistor = 100;

    /// <summary>A path's level at each of its nodes, and for geometry, its resistance as a winner and as a loser.</summary>
    private sealed record Visit(int Node, int Level, double AtMost, double AtLeast, char Value, bool IsSure, Visit? Before);

    public string Next()
    {
        var unknown = Enumerable.Range(0, switches.Length).Where(at => switches[at].Type != 'd' && values[switches[at].Gate] == 'X').ToList();
        var outcomes = Enumerable.Range(0, 1 << unknown.Count).Select(choice => Settle([.. switches.Where((device, at) => unknown.Contains(at)
            ? ((choice >> unknown.IndexOf(at)) & 1) == 1
            : device.Type == 'd' || values[device.Gate] == (device.Type == 'n' ? '1' : '0'))])).ToList();
        return string.Concat(Enumerable.Range(0, sizes.Length).Select(node => Agreed(outcomes.Select(outcome => outcome[node])) is var value && Tie(node) is { } tied ? tied : value));
    }

    /// <summary>The value that a transistor gives a node straight from that value's supply. Ground is node 0, and power node 1.</summary>
    private static char? Pull(Switch device, int node) => (device.Type, device.Direction, device.Source == node ? device.Drain : device.Drain == node ? device.Source : -1) switch
    {
        ('n', ' ', 0) => '0',
        ('p', ' ', 1) => '1',
        _ => null,
    };

    private Switch[] At(int node) => Array.FindAll(switches, device => (device.Source == node) != (device.Drain == node));

    private char? OnlyPull(int node) => sizes[node] is not null && At(node).Select(device => Pull(device, node)).Distinct().ToList() is [var only] ? only : null;

    private char? Tie(int node) => At(node).Any(device => OnlyPull(device.Gate) is { } other && other != OnlyPull(node) && At(device.Gate).Any(back => back.Gate == node)) ? OnlyPull(node) : null;

    // A charge that would turn on a transistor from its own node to the other supply is not there once that transistor is off.
    private bool IsDrained(int node, char value) => sizes[node] > 0 && At(node).Any(device => device.Gate == node && Pull(device, node) is { } pull && pull != value);

    private static char Agreed(IEnumerable<char> votes) => votes.Distinct().ToList() is [var only] ? only : 'X';

    private static bool Beats(Visit winner, Visit loser) => winner.Level > loser.Level || (winner.Level == loser.Level && winner.IsSure && winner.Value != loser.Value && 2 * winner.AtMost < loser.AtLeast);

    private static bool Passes(Visit? path, int node) => path is not null && (path.Node == node || Passes(path.Before, node));

    private char[] Settle(Switch[] closed)
    {
        var starts = from node in Enumerable.Range(0, sizes.Length)
                     let options = sizes[node] == 0 || values[node] == 'X' ? "01" : $"{values[node]}"
                     from value in options
                     where !IsDrained(node, value)
                     select new Visit(node, sizes[node] ?? int.MaxValue, 0, 0, value, options.Length == 1, null);
        var paths = starts.SelectMany(start => Extend(start, closed)).ToLookup(path => path.Node);
        bool Survives(Visit? path) => path is null || (!paths[path.Node].Any(other => Beats(other, path)) && Survives(path.Before));
        return [.. Enumerable.Range(0, sizes.Length).Select(node => Agreed(paths[node].Where(Survives).Select(path => path.Value)))];
    }

    private IEnumerable<Visit> Extend(Visit path, Switch[] closed)
    {
        yield return path;
        foreach (var device in closed)
        {
            var far = device.Source == path.Node && device.Direction != '<' ? device.Drain : device.Drain == path.Node && device.Direction != '>' ? device.Source : -1;
            if (far >= 0 && sizes[far] is not null && !Passes(path, far))
            {
                var isPoor = device.Type == (path.Value == '1' ? 'n' : 'p');
                var resistance = device.Width == 0 || path.Level < Transistor ? 0 : (device.Type == 'p' ? 2 : 1) / device.Width;
                var next = new Visit(far, Math.Min(path.Level, Transistor + device.Strength), path.AtMost + (resistance * (isPoor ? 4 : 1)), path.AtLeast + (resistance * (isPoor ? 2 : 1)), path.Value, path.IsSure, path);
                foreach (var longer in Extend(next, closed))
                {
                    yield return longer;
                }
            }
        }
    }
}
