namespace Fl.Circuits.Spice;

/// <summary>The parameters in force, over those of an enclosing scope. A parameter is worked out when it is first needed.</summary>
internal sealed class SpiceScope(SpiceScope? outer)
{
    private readonly Dictionary<string, Setting> settings = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, double> values = new(StringComparer.OrdinalIgnoreCase);

    public void Define(Setting setting) => settings[setting.Name] = setting;

    public void Fix(string name, double value) => values[name] = value;

    public double Evaluate(Setting setting) => new SpiceExpression(setting, this, 0).Evaluate();

    public double? Find(string name, int depth)
    {
        if (values.TryGetValue(name, out var value))
        {
            return value;
        }

        // While it is being worked out, a parameter's own name means the one outside.
        return settings.Remove(name, out var setting) ? values[name] = new SpiceExpression(setting, this, depth).Evaluate() : outer?.Find(name, depth);
    }
}
