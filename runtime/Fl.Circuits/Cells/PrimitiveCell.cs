using System.Globalization;
using System.Numerics;

namespace Fl.Circuits;

/// <summary>A built-in cell while it is being defined. Reading a port declares it.</summary>
internal sealed class PrimitiveCell(Instance instance)
{
    private const int NoPlace = -1;

    private readonly HashSet<string> inversions = new(StringComparer.OrdinalIgnoreCase);

    public Module Module { get; } = new(instance.CellName, new NetlistFile(instance.CellName, default)[NoPlace]);

    public GateGraph Graph => Module.Graph;

    /// <summary>An input, negated if the instance's IS_port_INVERTED parameter says so.</summary>
    public Signal this[string port]
    {
        get
        {
            var node = Module.Ports.Find(other => other.Name == port)?.Node ?? Module.AddPort(port, Direction.Input, NoPlace, IndexIn(port));
            inversions.Add($"IS_{port}_INVERTED");
            var flag = Bits($"IS_{port}_INVERTED", 1)?[0] ?? Signal.Zero;
            return flag == Signal.X ? throw Malformed($"IS_{port}_INVERTED") : Module[node].NegatedIf(flag == Signal.One);
        }
    }

    public bool Output(string port, Signal value)
    {
        Module.Assign(Module.AddPort(port, Direction.Output, NoPlace, IndexIn(port)), value, NoPlace);
        return true;
    }

    /// <summary>A three-state output, which gives the node's value.</summary>
    public Signal Drive(string port, Direction direction, Signal enable, Signal value)
    {
        var node = Module.AddPort(port, direction, NoPlace);
        Module.AddDriver(node, Circuits.Drive.ThreeState, enable, value, NoPlace);
        return Module[node];
    }

    public bool Store(string port, Latch latch, Signal? initial = null)
    {
        var node = Module.AddPort(port, Direction.Output, NoPlace);
        latch.Drive(Module, node, NoPlace);
        if (initial is { IsBinaryConstant: true })
        {
            Module.Builder.InitialValues.Add(new InitialValue(node, initial == Signal.One));
        }
        return true;
    }

    /// <summary>Whether the cell has all of some ports. An inversion that the definition took no notice of is an error.</summary>
    public bool HasPorts(List<string> ports)
    {
        bool IsUnusedInversion(string name) => name.EndsWith("_INVERTED", StringComparison.OrdinalIgnoreCase) && !inversions.Contains(name);
        foreach (var name in instance.Parameters?.Keys.Where(IsUnusedInversion) ?? [])
        {
            if (Bits(name, 64)!.Any(bit => bit != Signal.Zero))
            {
                throw instance.Place.Error($"the built-in {instance.CellName} does not support {name}");
            }
        }
        return ports.TrueForAll(port => Module.Ports.Exists(own => own.Name.Equals(port, StringComparison.OrdinalIgnoreCase)));
    }

    public Signal[] Required(string parameter, int width) =>
        Bits(parameter, width) ?? throw instance.Place.Error($"this {instance.CellName} has no {parameter}, so its function is unknown");

    /// <summary>
    /// A parameter's bits, lowest first. It is written as in Verilog (4'h8), as a decimal ('d8), in bare hexadecimal as ISE
    /// does, or with a digit for each bit.
    /// </summary>
    public Signal[]? Bits(string parameter, int width)
    {
        if (instance.Parameters?.GetValueOrDefault(parameter) is not { } written)
        {
            return null;
        }
        var text = written.Trim('"').Replace("_", "", StringComparison.Ordinal).ToLowerInvariant();
        var tick = text.IndexOf('\'', StringComparison.Ordinal);
        var bareRadix = text.Length == width && width > 1 ? 'b' : 'h';
        var (radix, digits) = tick >= 0 && tick + 1 < text.Length ? (text[tick + 1], text[(tick + 2)..]) : (bareRadix, text);
        if (radix == 'd' && digits.Length < 100 && BigInteger.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var number))
        {
            (radix, digits) = ('h', number.ToString("x", CultureInfo.InvariantCulture));
        }
        var size = radix switch { 'b' => 1, 'o' => 3, 'h' => 4, _ => throw Malformed(parameter) };
        var bits = new List<Signal>();
        foreach (var digit in digits.Reverse())
        {
            var value = "0123456789abcdef".IndexOf(digit, StringComparison.Ordinal);
            if (digit != 'x' && (value < 0 || value >= 1 << size))
            {
                throw Malformed(parameter);
            }
            bits.AddRange(Enumerable.Range(0, size).Select(bit => digit == 'x' ? Signal.X : new Signal((value >> bit) & 1)));
        }
        if (bits.Count == 0 || bits.Skip(width).Contains(Signal.One))
        {
            throw Malformed(parameter);
        }
        var padding = Enumerable.Repeat(digits[0] == 'x' ? Signal.X : Signal.Zero, width);
        return [.. bits.Concat(padding).Take(width)];
    }

    // The vectors of built-in cells count down to 0.
    private static int IndexIn(string port) => port is [.., '[', var digit, ']'] ? digit - '0' : -1;

    private Diagnostics.DiagnosticException Malformed(string parameter) =>
        instance.Place.Error($"\"{instance.Parameters![parameter]}\" is not a value for the {parameter} of a {instance.CellName}");
}
