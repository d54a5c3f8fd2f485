using Fl.Diagnostics;

namespace Fl.Circuits.Spice;

/// <summary>The parameters of one use of a subcircuit, over those of the card that calls it. A parameter is worked out when it is first needed.</summary>
internal sealed class SpiceScope(SpiceDialect dialect, SpiceScope? caller)
{
    private readonly Dictionary<string, Setting> settings = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, double> values = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> pending = new(StringComparer.OrdinalIgnoreCase);

    public SpiceDialect Dialect => dialect;

    /// <summary>The names that were looked for in the caller. The subcircuit depends on their values as on its arguments.</summary>
    public SortedSet<string> Inherited { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Whether it is only another reading of a card, to compare with ours.</summary>
    public bool IsTrial { get; init; }

    private SpiceScope Top => caller?.Top ?? this;

    public void Define(Setting setting) => settings[setting.Name] = setting;

    public void Fix(Setting setting, double value) => (settings[setting.Name], values[setting.Name]) = (setting, value);

    public double Evaluate(Setting setting) => new SpiceExpression(setting, this, 0).Evaluate();

    /// <summary>Null for a value that we cannot work out, and can do without.</summary>
    public double? TryEvaluate(Setting setting)
    {
        try
        {
            return Evaluate(setting);
        }
        catch (DiagnosticException refusal) when (refusal.Diagnostic.Severity != Severity.Limit)
        {
            return null;
        }
    }

    public double? Find(string name, int depth)
    {
        // While it is being worked out, a parameter's own name means the one outside.
        if (!settings.TryGetValue(name, out var setting) || pending.Contains(name))
        {
            return Inherit(name, depth);
        }
        if (dialect.OuterWins == true && Inherit(name, depth) is { } outer)
        {
            return outer;
        }
        if (!values.TryGetValue(name, out var value))
        {
            pending.Add(name);
            try
            {
                values[name] = value = new SpiceExpression(setting, this, depth).Evaluate();
            }
            finally
            {
                pending.Remove(name);
            }
        }
        var mayHide = dialect.OuterWins is null && caller is not null && !IsTrial;
        if (mayHide && Top.settings.TryGetValue(name, out var global) && Top.TryEvaluate(global) is { } hidden && hidden != value)
        {
            dialect.Differs(setting.Place, $"this \"{name}\" hides the .param outside, as in ngspice; HSPICE would take that one",
                "rename one, or say which with .option parhier=local or parhier=global");
        }
        return value;
    }

    private double? Inherit(string name, int depth)
    {
        Inherited.Add(name);
        return caller?.Find(name, depth);
    }
}
