namespace Fl.Bdd;

/// <summary>Draws BDDs.</summary>
public static class Graphviz
{
    /// <summary>Writes the shared graph in the dot language, without complement edges: solid arcs for true, dashed for false.</summary>
    public static void WriteDot(
        this BddManager manager, TextWriter output, IReadOnlyList<(string Name, Edge Function)> functions, Func<Variable, string> nameOf)
    {
        var seen = new HashSet<Edge>();
        var pending = new Stack<Edge>();
        var ranks = new SortedDictionary<int, List<string>>();
        output.Write("digraph bdd {\n");
        for (var i = 0; i < functions.Count; i++)
        {
            output.Write($"  f{i} [shape=plaintext, label={Quote(functions[i].Name)}];\n  f{i} -> {Reach(functions[i].Function)};\n");
        }
        while (pending.TryPop(out var edge))
        {
            var id = Reach(edge);
            if (edge.IsConstant)
            {
                output.Write($"  {id} [shape=box, label=\"{edge}\"];\n");
                continue;
            }
            var (variable, high, low) = manager.Expand(edge);
            output.Write($"  {id} [label={Quote(nameOf(variable))}];\n  {id} -> {Reach(high)};\n  {id} -> {Reach(low)} [style=dashed];\n");
            ranks.TryAdd(manager.LevelOf(variable), []);
            ranks[manager.LevelOf(variable)].Add(id);
        }
        foreach (var rank in ranks.Values)
        {
            output.Write($"  {{ rank=same; {string.Join("; ", rank)} }}\n");
        }
        output.Write("}\n");

        string Reach(Edge edge)
        {
            if (seen.Add(edge))
            {
                pending.Push(edge);
            }
            return $"n{edge.Bits}";
        }
    }

    // Graphviz reads escapes and character entities inside a label.
    private static string Quote(string text) => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("&", "&amp;").ReplaceLineEndings("\\n")}\"";
}
