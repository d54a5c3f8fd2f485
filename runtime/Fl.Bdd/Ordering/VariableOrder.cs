namespace Fl.Bdd.Ordering;

/// <summary>A variable's place in a numbered vector.</summary>
internal readonly record struct VectorBit(int Vector, int Index)
{
    public static VectorBit None => new(-1, 0);
}

/// <summary>Which variable is at which level, level 0 being the top, and which ones sifting keeps together.</summary>
internal sealed class VariableOrder
{
    private readonly List<int> levels = [];
    private readonly List<int> variables = [];

    /// <summary>By variable, a number that it shares with the others of its group.</summary>
    private readonly List<int> groups = [];
    private readonly List<VectorBit> bits = [];
    private readonly Dictionary<string, int> vectors = [];
    private int groupCount;

    public int VectorCount => vectors.Count;

    public int Count => levels.Count;

    public Variable Add(string name)
    {
        bits.Add(BitNamed(name));
        var index = Count;
        levels.Add(index);
        variables.Add(index);
        groups.Add(groupCount++);
        return new Variable(index);
    }

    public uint LevelOf(Variable variable) => (uint)levels[variable.Index];

    public Variable At(uint level) => new(variables[(int)level]);

    public VectorBit BitAt(uint level) => bits[variables[(int)level]];

    public int GroupAt(uint level) => groups[variables[(int)level]];

    public void Group(IEnumerable<Variable> members)
    {
        foreach (var member in members)
        {
            groups[member.Index] = groupCount;
        }
        groupCount++;
    }

    /// <summary>Takes the old level of each new level.</summary>
    public void Permute(uint[] oldLevels)
    {
        var before = variables.ToArray();
        for (var level = 0; level < oldLevels.Length; level++)
        {
            variables[level] = before[oldLevels[level]];
            levels[variables[level]] = level;
        }
    }

    private VectorBit BitNamed(string name)
    {
        var end = name.Length > 0 && name[^1] is ']' or '>' or ')' ? name.Length - 1 : name.Length;
        var (start, index) = (end, 0);
        for (var weight = 1; start > 0 && end - start < 9 && char.IsAsciiDigit(name[start - 1]); weight *= 10)
        {
            index += (name[--start] - '0') * weight;
        }
        if (start == end)
        {
            return VectorBit.None;
        }
        var stem = name[..start];
        return new VectorBit(vectors.TryAdd(stem, vectors.Count) ? vectors.Count - 1 : vectors[stem], index);
    }
}
