namespace Fl.Compiler.Core;

/// <summary>The strongly connected components of a graph, by Tarjan's method.</summary>
internal static class Components
{
    /// <summary>Each component comes after those that it leads to.</summary>
    public static List<List<T>> Of<T>(IEnumerable<T> roots, Func<T, IEnumerable<T>> successors)
        where T : class
    {
        var (components, stack, places) = (new List<List<T>>(), new List<T>(), new Dictionary<T, int>());
        foreach (var root in roots)
        {
            Visit(root);
        }
        return components;

        int Visit(T node)
        {
            if (places.TryGetValue(node, out var known))
            {
                return known;
            }
            var place = places[node] = stack.Count;
            stack.Add(node);
            var lowest = place;
            foreach (var successor in successors(node))
            {
                lowest = Math.Min(lowest, Visit(successor));
            }
            if (lowest < place)
            {
                return lowest;
            }
            components.Add(stack[place..]);
            components[^1].ForEach(member => places[member] = int.MaxValue);
            stack.RemoveRange(place, stack.Count - place);
            return int.MaxValue;
        }
    }
}
