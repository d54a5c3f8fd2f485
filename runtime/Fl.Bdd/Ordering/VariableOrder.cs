namespace Fl.Bdd.Ordering;

/// <summary>Which variable is at which level, level 0 being the top, and which ones sifting keeps together.</summary>
internal sealed class VariableOrder
{
    private readonly List<int> levels = [];
    private readonly List<int> variables = [];

    /// <summary>By variable, a number that it shares with the others of its group.</summary>
    private readonly List<int> groups = [];
    private int groupCount;

    public int Count => levels.Count;

    public Variable Add()
    {
        var index = Count;
        levels.Add(index);
        variables.Add(index);
        groups.Add(groupCount++);
        return new Variable(index);
    }

    public uint LevelOf(Variable variable) => (uint)levels[variable.Index];

    public Variable At(uint level) => new(variables[(int)level]);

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
}
