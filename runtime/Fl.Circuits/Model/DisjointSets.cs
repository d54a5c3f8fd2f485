namespace Fl.Circuits;

/// <summary>Union-find over numbers from 0. A set is known by its least member.</summary>
internal sealed class DisjointSets
{
    private readonly List<int> parents = [];

    public int Find(int member)
    {
        while (parents.Count <= member)
        {
            parents.Add(parents.Count);
        }
        while (parents[member] != member)
        {
            member = parents[member] = parents[parents[member]];
        }
        return member;
    }

    public void Join(int one, int other)
    {
        (one, other) = (Find(one), Find(other));
        parents[Math.Max(one, other)] = Math.Min(one, other);
    }
}
