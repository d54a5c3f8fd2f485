using System.IO.Enumeration;

namespace Fl.Circuits;

/// <summary>
/// Checks the ports that have the name of a global net. A simulator joins such a port to the global net, whatever the instance
/// says, and the designer means the net that the instance gives, so the two must come to the same.
/// </summary>
internal sealed class GlobalPorts(Module top, Loader loader)
{
    private readonly Dictionary<(string Global, int Net), Instance> joins = [];

    public void Add(string global, Node net, Instance instance) => joins.TryAdd((global, net.Index), instance);

    public void Check()
    {
        if (joins.Keys.All(join => top.Builder.Names.Find(join.Global) == join.Net))
        {
            return;
        }
        var wires = new DisjointSets();
        top.Switches?.Shorts.ForEach(pair => wires.Join(pair.Node.Index, pair.Value.Index));
        var (names, supplies, hasWarned) = (top.Builder.Names, new HashSet<(int, Role?)>(), false);
        for (var number = 0; number < names.Count; number++)
        {
            if (!names[number].Contains((byte)'/') && RoleOf(names.StringAt(number), loader.Options) is { } role)
            {
                supplies.Add((wires.Find(names.Values[number]), role));
            }
        }
        foreach (var ((global, net), instance) in joins)
        {
            var isGround = global == "0" || global.Equals("gnd", StringComparison.OrdinalIgnoreCase);
            var isSameNet = names.Find(global) is >= 0 and var own && wires.Find(own) == wires.Find(net);
            if ((hasWarned && isGround) || isSameNet || supplies.Contains((wires.Find(net), RoleOf(global, loader.Options))))
            {
                continue;
            }

            // Only simulators make gnd global unasked, so there the designer's meaning stands.
            var message = $"this joins the port \"{global}\" to \"{top.NameOf(new Node(net))}\", but a simulator would join it to the global net of that name";
            var warning = isGround ? message : throw instance.Place.Error(message, "rename the port, or remove the .global");
            loader.Warn(warning, instance.Place.Location, "rename the port");
            hasWarned = true;
        }
    }

    public static Role? RoleOf(string name, LoadOptions options)
    {
        bool IsNamed(string option) => Array.Exists(options.Items(option), pattern => FileSystemName.MatchesSimpleExpression(pattern, name));
        return IsNamed("-power") ? Role.Power : IsNamed("-ground") ? Role.Ground : Supplies.RoleOf(name);
    }
}
