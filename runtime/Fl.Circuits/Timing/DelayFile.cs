using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Reads a .del file, whose delays replace those that the netlist states.</summary>
internal static class DelayFile
{
    public static Circuit Annotate(Circuit circuit, NetlistFile file)
    {
        var line = new LineScanner(file, LineSyntax.HashAfterSpace | LineSyntax.BarLines | LineSyntax.DoubleQuotes);
        var stated = new Dictionary<int, Delay>();
        while (line.Next())
        {
            line.Expect(5, 5, "NODE MIN_RISE MAX_RISE MIN_FALL MAX_FALL");
            var name = line.String(0).Trim('"');
            if (!circuit.TryFind(name, out var node))
            {
                throw line.Error(0, $"the circuit has no node \"{name}\"", Spelling.Suggest(name, circuit.AllNames));
            }
            var (rise, fall) = (line.Integer(1, "the least rise delay", 0, Limits.Delay), line.Integer(3, "the least fall delay", 0, Limits.Delay));
            var slowestRise = line.Integer(2, "the greatest rise delay", rise, Limits.Delay);
            var delay = new Delay(rise, slowestRise, fall, line.Integer(4, "the greatest fall delay", fall, Limits.Delay));
            if (!stated.TryAdd(node.Index, delay) && stated[node.Index] != delay)
            {
                throw line.Error(0, $"\"{name}\" has other delays on an earlier line");
            }
        }
        return new Circuit(circuit.Parts with
        {
            Delays =
            [
                .. circuit.Parts.Delays.Where(old => !stated.ContainsKey(old.Node.Index)),
                .. stated.Select(pair => new NodeDelay(new Node(pair.Key), pair.Value)),
            ],
        });
    }
}
