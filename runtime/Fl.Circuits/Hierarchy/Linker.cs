using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>Finds the cell of every instance, matches up the ports, and measures the flat circuit before any of it is made.</summary>
internal sealed class Linker(Loader loader, Func<Instance, Module, Module?> findInLibrary)
{
    private readonly Dictionary<Module, Size> sizes = [];
    private readonly Dictionary<Module, Dictionary<string, List<int>>> portIndexes = [];
    private readonly HashSet<(List<CellPort>, Module)> checkedDeclarations = [];
    private readonly List<Module> path = [];
    private Module? empty;

    private sealed record Size(long Gates, long Transistors, long Instances, long Names, long NameBytes, int Depth);

    public void Link(Module top)
    {
        // The least that the arrays of the flat circuit take.
        var (size, limit) = (Measure(top), loader.Context.MemoryLimit);
        if ((8 * size.Gates) + (24 * size.Transistors) + (16 * size.Names) + size.NameBytes > limit)
        {
            throw top.Place.Limit($"\"{top.Name}\" expands to more memory than the limit of {limit >> 20} MB");
        }
    }

    private static string BaseOf(string port) => port.EndsWith(']') && port.LastIndexOf('[') is > 0 and var at ? port[..at] : port;

    // No port's own name has a line break.
    private static string AtPlace(string vector, int fromRight) => $"{vector}\n{fromRight}";

    private Size Measure(Module module)
    {
        if (sizes.TryGetValue(module, out var size))
        {
            return size;
        }
        loader.Context.Cancellation.ThrowIfCancellationRequested();
        path.Add(module);
        size = new Size(module.Graph.Count, module.Switches?.Transistors.Count ?? 0, 0, module.Builder.Names.Count, module.Builder.Names.Text.Length, 0);
        var named = new HashSet<string>();
        foreach (var instance in module.Instances)
        {
            if (!named.Add(instance.Name))
            {
                throw instance.Place.Error($"two instances in \"{module.Name}\" are named \"{instance.Name}\"");
            }
            var cell = instance.Cell ??= CellOf(instance, module);
            if (path.Contains(cell))
            {
                var cycle = path.SkipWhile(outer => outer != cell).Append(cell).Select(outer => outer.Name);
                throw instance.Place.Error($"\"{cell.Name}\" contains itself: {string.Join(" > ", cycle)}");
            }
            Bind(instance, cell, module);
            var inner = path.Count <= Limits.Nesting ? Measure(cell) : size with { Depth = Limits.Nesting };
            size = new Size(
                size.Gates + inner.Gates, size.Transistors + inner.Transistors, size.Instances + inner.Instances + 1, size.Names + inner.Names,
                size.NameBytes + inner.NameBytes + (inner.Names * (instance.Name.Length + 1)), Math.Max(size.Depth, inner.Depth + 1));
            if (Excess(size) is { } excess)
            {
                throw instance.Place.Limit($"with this instance, \"{module.Name}\" expands to more than {excess}");
            }
        }
        path.RemoveAt(path.Count - 1);
        return sizes[module] = size;
    }

    private static string? Excess(Size size) =>
        size.Depth > Limits.Nesting ? $"{Limits.Nesting} levels of hierarchy"
        : size.Gates > Limits.Gates ? $"{Limits.Gates:N0} gates"
        : size.Transistors > Limits.Transistors ? $"{Limits.Transistors:N0} transistors"
        : size.Instances > Limits.Instances ? $"{Limits.Instances:N0} instances"
        : size.NameBytes > Limits.NameBytes ? $"{Limits.NameBytes:N0} bytes of node names"
        : null;

    private Module CellOf(Instance instance, Module user)
    {
        var own = user.Dialect.HasFlag(Dialect.LinksItself) ? null : user.Design?.Find(instance.CellName);
        if (own is { IsBlackBox: false })
        {
            return own;
        }
        instance.Declared ??= own?.Ports;
        var isUnknown = own is null && !user.Dialect.HasFlag(Dialect.LinksItself);
        return findInLibrary(instance, user) ?? Nothing(instance) ?? throw instance.Place.Error(
            $"the cell \"{instance.CellName}\" {(isUnknown ? "is not defined" : "is a black box: nothing gives its behaviour")}",
            (own is null ? Spelling.Suggest(instance.CellName, user.Design?.Names ?? []) : null) ?? "name a folder or a file that defines it with the option -I"
                + (user.Dialect.HasFlag(Dialect.HasDevices) ? "; if it is a transistor, name it with -nmos or -pmos" : ""));
    }

    private Module? Nothing(Instance instance)
    {
        instance.Connections = instance.IsInert ? [] : instance.Connections;
        return instance.IsInert ? empty ??= new Module(instance.CellName, instance.Origin) : null;
    }

    private void Bind(Instance instance, Module cell, Module user)
    {
        if (instance.Actuals is { } given)
        {
            if (cell.Design is { OrdersPorts: false })
            {
                throw instance.Place.Error($"the library gives the ports of \"{cell.Name}\" no order, and this instance connects them by position");
            }
            if (given.Length != cell.Ports.Count)
            {
                throw instance.Place.Error($"\"{cell.Name}\" has {cell.Ports.Count} ports, and this instance connects {given.Length}");
            }
            return;
        }
        var anyCase = user.Dialect.HasFlag(Dialect.UsesAnyCase) || cell.Dialect.HasFlag(Dialect.DefinesAnyCase) || loader.Options.Lower;
        if (instance.Declared is { } declared && checkedDeclarations.Add((declared, cell)))
        {
            CheckDeclaration(instance, declared, cell, anyCase);
        }
        var actuals = new Node[cell.Ports.Count];
        Array.Fill(actuals, new Node(-1));
        foreach (var (formal, actual, offset, fromRight) in instance.Connections ?? [])
        {
            var ports = fromRight >= 0 && PortsNamed(cell, AtPlace(BaseOf(formal), fromRight), anyCase) is [_] placed
                ? placed : PortsNamed(cell, formal, anyCase);
            Place Mention() => offset == Place.Nowhere ? instance.Place : instance.Origin.File[offset];
            if (ports.Count == 0 && !Supplies.IsUsual(formal))
            {
                throw Mention().Error($"\"{cell.Name}\" has no port \"{formal}\"", Spelling.Suggest(formal, cell.Ports.Select(port => port.Name)));
            }
            if (ports.Count > 0)
            {
                // A name that is both an input and an output passes through: its second connection is the way out.
                var free = ports.FindIndex(port => actuals[port].Index < 0);
                actuals[free >= 0 ? ports[free] : throw Mention().Error($"the port \"{formal}\" is connected twice")] = actual;
            }
        }
        (instance.Actuals, instance.Connections) = (actuals, null);
    }

    private void CheckDeclaration(Instance instance, List<CellPort> declared, Module cell, bool anyCase)
    {
        foreach (var vector in declared.GroupBy(port => BaseOf(port.Name)))
        {
            var comparison = anyCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
            var defined = cell.Ports.FindAll(port => BaseOf(port.Name).Equals(vector.Key, comparison));
            var found = vector.SelectMany(port => PortsNamed(cell, port.Name, anyCase).Take(1)).ToList();
            bool IsElsewhere(CellPort port, int index) => port.FromRight >= 0 && cell.Ports[index].FromRight is >= 0 and var other && other != port.FromRight;
            var fault = defined.Count == 0 ? (Supplies.IsUsual(vector.Key) ? null : "is missing")
                : defined.Count != vector.Count() ? $"is {defined.Count} wide, not {vector.Count()}"
                : found.Count != defined.Count || vector.Zip(found, IsElsewhere).Contains(true) ? "has another range"
                : (vector.First().Direction, defined[0].Direction) is (Direction.Input, Direction.Output) or (Direction.Output, Direction.Input)
                    ? "has the other direction"
                : null;
            if (fault is not null)
            {
                throw instance.Place.Error(
                    $"the port \"{vector.Key}\" that is declared for \"{instance.CellName}\" {fault} in the cell's definition",
                    cell.Place.Location is { } place ? $"the definition is at {place}"
                        : $"its ports are {string.Join(", ", cell.Ports.Select(port => port.Name))}");
            }
        }
    }

    private static string[] NamesOf(CellPort port) => port.FromRight < 0 ? [port.Name] : [port.Name, AtPlace(BaseOf(port.Name), port.FromRight)];

    private List<int> PortsNamed(Module cell, string name, bool anyCase)
    {
        if (!portIndexes.TryGetValue(cell, out var index))
        {
            portIndexes[cell] = index = new(StringComparer.OrdinalIgnoreCase);
            for (var port = 0; port < cell.Ports.Count; port++)
            {
                foreach (var key in NamesOf(cell.Ports[port]))
                {
                    index.TryAdd(key, []);
                    index[key].Add(port);
                }
            }
        }
        var similar = index.GetValueOrDefault(name) ?? [];
        if (similar is [var only] && cell.Ports[only].Name == name)
        {
            return similar;
        }
        var exact = similar.FindAll(port => cell.Ports[port].Name == name || NamesOf(cell.Ports[port])[^1] == name);
        return exact.Count == 0 && anyCase && similar.Count == 1 ? similar : exact;
    }
}
