namespace Fl.Circuits;

/// <summary>Names that a file says are one net. They are gathered before any node is made, since the saying may come last.</summary>
internal sealed class AliasSets
{
    private readonly NameTable names = new();
    private readonly List<int> offsets = [];
    private readonly DisjointSets sets = new();

    public void Join(string name, string other, int offset) => sets.Join(NumberOf(name, offset), NumberOf(other, offset));

    /// <summary>Makes one node for each set, in a module that has none of the names yet.</summary>
    public void Declare(Module module)
    {
        for (var number = 0; number < names.Count; number++)
        {
            var first = sets.Find(number);
            module.TryAlias(names.StringAt(number), module.Net(names[first], offsets[first]));
        }
    }

    private int NumberOf(string name, int offset)
    {
        var number = names.GetOrAdd(System.Text.Encoding.UTF8.GetBytes(name), names.Count);
        if (number == offsets.Count)
        {
            offsets.Add(offset);
        }
        return number;
    }
}
