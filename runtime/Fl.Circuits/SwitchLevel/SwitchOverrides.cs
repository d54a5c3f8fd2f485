using System.Globalization;
using System.IO.Enumeration;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>What the user says about nodes and devices. A pattern that matches nothing is an error, since it is a slip.</summary>
internal sealed class SwitchOverrides
{
    private readonly List<Rule> rules = [];

    public SwitchOverrides(LoadOptions options)
    {
        foreach (var option in LoadOptions.SwitchOptions)
        {
            foreach (var item in options.Items(option))
            {
                if (option != "-ratio")
                {
                    rules.Add(Parse(option, item));
                    continue;
                }
                const float Least = Conductances.LeastRatio, Greatest = Conductances.GreatestRatio;
                Ratio = float.TryParse(item, CultureInfo.InvariantCulture, out var ratio) && ratio is >= Least and <= Greatest
                    ? ratio
                    : throw DiagnosticException.Error($"-ratio needs a number from {Least} to {Greatest:N0}, not \"{item}\"");
            }
        }
    }

    public float? Ratio { get; }

    public bool Has(string option) => rules.Exists(rule => rule.Option == option);

    /// <summary>The nodes that an option names, each with the number that it gives.</summary>
    public IEnumerable<NodeFact<int>> Nodes(string option, NameTable names) =>
        rules.Where(rule => rule.Option == option).SelectMany(rule => Matching(rule.Pattern, names).Select(index =>
        {
            rule.IsUsed = true;
            return new NodeFact<int>(new Node(index), rule.Number);
        }));

    /// <summary>Applies the rules that name a device as CELL/DEVICE.</summary>
    public Transistor Apply(Transistor transistor, string cell, ReadOnlySpan<byte> device)
    {
        string? name = null;
        foreach (var rule in rules)
        {
            if (rule.IsForDevices && FileSystemName.MatchesSimpleExpression(rule.Pattern, name ??= $"{cell}/{System.Text.Encoding.UTF8.GetString(device)}"))
            {
                transistor = rule.Apply(transistor, towardDrain: rule.Number == 1);
            }
        }
        return transistor;
    }

    /// <summary>Applies the rules that name a device by its nodes, as GATE:END:END.</summary>
    public void Apply(Transistor[] transistors, NameTable names)
    {
        foreach (var rule in rules.Where(rule => rule.IsForDevices))
        {
            if (rule.Pattern.Split(':') is not [var gate, var from, var to])
            {
                continue;
            }
            var (gates, froms, tos) = (Matching(gate, names), Matching(from, names), Matching(to, names));
            foreach (ref var transistor in transistors.AsSpan())
            {
                var forward = froms.Contains(transistor.Source.Index) && tos.Contains(transistor.Drain.Index);
                if (gates.Contains(transistor.Gate.Index) && (forward || (froms.Contains(transistor.Drain.Index) && tos.Contains(transistor.Source.Index))))
                {
                    transistor = rule.Apply(transistor, forward);
                }
            }
        }
    }

    public void RequireAllUsed()
    {
        if (rules.Find(rule => !rule.IsUsed) is { } idle)
        {
            throw DiagnosticException.Error(
                $"{idle.Option} {idle.Pattern} matches no {(idle.IsForDevices ? "transistor" : "node of a transistor netlist")}",
                hint: idle.IsForDevices ? "name a device as SUBCKT/DEVICE or as GATE:END:END; * and ? are wild" : "* and ? are wild");
        }
    }

    private static HashSet<int> Matching(string pattern, NameTable names)
    {
        bool Fits(int number) => FileSystemName.MatchesSimpleExpression(pattern, names.StringAt(number), ignoreCase: false);
        return names.Find(pattern) is >= 0 and var exact ? [exact]
            : pattern.AsSpan().ContainsAny('*', '?') ? [.. Enumerable.Range(0, names.Count).Where(Fits).Select(number => names.Values[number])]
            : [];
    }

    private static Rule Parse(string option, string item)
    {
        var equals = item.LastIndexOf('=');
        var (pattern, value) = (item[..Math.Max(0, equals)], item[(equals + 1)..]);
        if (option is "-size" or "-strength")
        {
            var least = option == "-size" ? 0 : 1;
            return equals > 0 && int.TryParse(value, CultureInfo.InvariantCulture, out var number) && number >= least && number <= Transistor.GreatestStrength
                ? new Rule(option, pattern, number)
                : throw DiagnosticException.Error($"{option} needs NAME=N, with N from {least} to {Transistor.GreatestStrength}, not \"{item}\"");
        }
        return option != "-direction" || item.Count(':') == 2 ? new Rule(option, item, 0)
            : equals > 0 && value is "drain" or "source" ? new Rule(option, pattern, value == "drain" ? 1 : 0)
            : throw DiagnosticException.Error($"-direction needs GATE:FROM:TO, or SUBCKT/DEVICE=drain or =source for the end that it drives, not \"{item}\"");
    }

    private sealed record Rule(string Option, string Pattern, int Number)
    {
        public bool IsUsed { get; set; }

        public bool IsForDevices => Option is "-strength" or "-zero-delay" or "-direction";

        public Transistor Apply(Transistor transistor, bool towardDrain)
        {
            IsUsed = true;
            return Option switch
            {
                "-strength" => transistor with { Strength = (short)Number },
                "-zero-delay" => transistor with { Conduction = transistor.Conduction | Conduction.ZeroDelay },
                _ => transistor with
                {
                    Conduction = (transistor.Conduction & Conduction.ZeroDelay) | (towardDrain ? Conduction.OnlyToDrain : Conduction.OnlyToSource),
                },
            };
        }
    }
}
