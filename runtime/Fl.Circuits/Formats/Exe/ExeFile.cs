using System.Runtime.InteropServices;
using System.Text;
using Fl.Diagnostics;

namespace Fl.Circuits;

/// <summary>
/// The .exe format: a circuit's arrays as they lie in memory, little-endian. A file is the magic number, the version,
/// the sections (each a 32-bit count and its elements), and a CRC-32C of all before it.
/// </summary>
internal static class ExeFile
{
    private const int Version = 1;

    // Every reader of this version takes any number but 0 to mean that transistors follow.
    private const int NoNetwork = 0, StatedPorts = 1, InferredPorts = 2;

    private static ReadOnlySpan<byte> Magic => [0x89, (byte)'F', (byte)'L', (byte)'C', (byte)'\r', (byte)'\n', 0x1A, (byte)'\n'];

    public static void Write(Circuit circuit, Stream stream)
    {
        var (parts, sections) = (circuit.Parts, new ExeSections(stream, ""));
        sections.WriteRaw(Magic);
        sections.WriteRaw(BitConverter.GetBytes(Version));
        var networkKind = parts.Network switch { null => NoNetwork, { HasInferredPorts: true } => InferredPorts, _ => StatedPorts };
        sections.Write<int>([parts.Inputs.Length, parts.UsesTop ? 1 : 0, networkKind]);
        sections.Write<byte>(Encoding.UTF8.GetBytes(string.Join('\0', [parts.Name, .. parts.Inputs, .. parts.Outputs])));
        sections.Write(parts.Gates.Span);
        sections.Write(parts.Names.Text);
        sections.Write(parts.Names.Ends);
        sections.Write<int>(parts.Names.Values);
        sections.Write<Signal>(Array.ConvertAll(parts.InitialValues, initial => Signal.Of(initial.Node.Index).NegatedIf(initial.Value)));
        sections.Write<NodeDelay>(parts.Delays);
        sections.Write<Register>(parts.Registers);
        if (parts.Network is { } network)
        {
            sections.Write<Transistor>(network.Transistors);
            sections.Write<Role>(network.Roles);
            sections.Write<int>(network.Sizes);
            sections.Write<float>([network.Ratio]);
        }
        sections.WriteRaw(BitConverter.GetBytes(sections.Checksum));
    }

    public static Circuit Read(string path) => Opened(path, stream => Read(stream, path));

    /// <summary>Whether a file starts as ours do.</summary>
    public static bool IsOurs(string path) => Opened(path, stream =>
    {
        var start = new byte[Magic.Length];
        return stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == start.Length && Magic.SequenceEqual(start);
    });

    public static Circuit Read(Stream stream, string path)
    {
        var sections = new ExeSections(stream, path);
        Span<byte> magic = stackalloc byte[Magic.Length];
        if (stream.Length >= magic.Length)
        {
            sections.ReadRaw(magic);
        }
        if (!magic.SequenceEqual(Magic))
        {
            throw sections.Error("this is not a circuit that flc wrote",
                "the .exe files of Voss and Forte cannot be read; load the netlist that this one was made from");
        }
        if (sections.ReadInteger() is not Version and var version)
        {
            throw sections.Error($"this circuit has format version {version}, and this flc reads version {Version}",
                "use a newer flc, or convert the netlist again");
        }
        var facts = sections.Read<int>() is { Length: 3 } three ? three : throw sections.Damaged();
        var labels = Encoding.UTF8.GetString(sections.Read<byte>()).Split('\0');
        var gates = sections.Read<Gate>();
        var names = new NameTable(sections.Read<byte>(), sections.Read<int>(), sections.Read<int>());
        var (initial, delays, registers) = (sections.Read<Signal>(), sections.Read<NodeDelay>(), sections.Read<Register>());
        var network = facts[2] == NoNetwork ? null : ReadNetwork(sections) with { HasInferredPorts = facts[2] == InferredPorts };
        var checksum = sections.Checksum;
        if ((uint)sections.ReadInteger() != checksum || stream.Position != stream.Length || (uint)facts[0] >= labels.Length)
        {
            throw sections.Damaged();
        }
        var parts = new CircuitParts(labels[0], gates, NodeGates(gates, names.Count) ?? throw sections.Damaged(), names)
        {
            Inputs = labels[1..(facts[0] + 1)],
            Outputs = labels[(facts[0] + 1)..],
            InitialValues = initial.Length == 0 ? [] : Array.ConvertAll(initial, value => new InitialValue(new Node(value.Gate), value.IsNegated)),
            Delays = delays,
            Registers = registers,
            UsesTop = facts[1] != 0,
            Network = network,
        };
        return IsWhole(parts) ? new Circuit(parts) : throw sections.Damaged();
    }

    private static SwitchNetwork ReadNetwork(ExeSections sections)
    {
        var (transistors, roles, sizes) = (sections.Read<Transistor>(), sections.Read<Role>(), sections.Read<int>());
        return sections.Read<float>() is [var ratio] ? new SwitchNetwork(transistors, roles, sizes, ratio) : throw sections.Damaged();
    }

    // A checksum catches accidents. These checks keep a file that was made wrongly from sending a simulation out of bounds.
    private static int[]? NodeGates(Gate[] gates, int names)
    {
        if (gates is not [{ Operation: Operation.Zero }, { Operation: Operation.Unknown }, ..])
        {
            return null;
        }
        var (nodeGates, count, lastDriven) = (new int[names], 0, -1L);
        Pages.Populate(nodeGates, (long)names * sizeof(int));
        for (var index = 2; index < gates.Length; index++)
        {
            var (gate, earlier, all) = (gates[index], (uint)index << 1, (uint)gates.Length << 1);
            var valid = gate.Operation switch
            {
                Operation.Node => (uint)gate.A.Code < all && gate.Node.Index == count && count < names,
                Operation.Previous => (uint)gate.A.Code < all,
                Operation.And or Operation.Rails => (uint)gate.A.Code < earlier && (uint)gate.B.Code < earlier,
                Operation.Select or Operation.Choose => (uint)gate.A.Code < earlier && (uint)gate.B.Code < earlier && (uint)gate.C.Code < earlier,
                Operation.Held => (uint)gate.A.Code < earlier && gate.Steps is > 1 and <= Limits.Delay,
                Operation.Driven => (lastDriven = Math.Max(lastDriven, (uint)gate.Node.Index)) < gates.Length,
                _ => false,
            };
            if (!valid)
            {
                return null;
            }
            if (gate.Operation == Operation.Node)
            {
                nodeGates[count++] = index;
            }
        }
        return lastDriven >= count ? null : count == names ? nodeGates : nodeGates[..count];
    }

    private static bool IsWhole(CircuitParts parts)
    {
        var nodes = (uint)parts.NodeGates.Length;
        bool Has(Node node) => (uint)node.Index < nodes;
        bool IsSoundRegister(Register register) => Has(register.Node) && (uint)register.Idle.Gate < parts.Gates.Length;
        bool IsSoundDelay(NodeDelay stated) => Has(stated.Node) && !MemoryMarshal.Cast<Delay, int>([stated.Delay]).ContainsAnyExceptInRange(0, Limits.Delay);
        bool IsSoundTransistor(Transistor device) => Has(device.Gate) && Has(device.Source) && Has(device.Drain) && Enum.IsDefined(device.Channel);
        bool IsSoundNetwork(SwitchNetwork network) => network.Roles.Length == nodes && network.Sizes.Length == nodes
            && Array.TrueForAll(network.Roles, Enum.IsDefined) && Array.TrueForAll(network.Transistors, IsSoundTransistor);
        return parts.Names.IsWellFormed((int)nodes)
            && (parts.InitialValues.Length == 0 || Array.TrueForAll(parts.InitialValues, initial => Has(initial.Node)))
            && (parts.Registers.Length == 0 || Array.TrueForAll(parts.Registers, IsSoundRegister))
            && (parts.Delays.Length == 0 || Array.TrueForAll(parts.Delays, IsSoundDelay))
            && (parts.Network is null || IsSoundNetwork(parts.Network));
    }

    private static T Opened<T>(string path, Func<Stream, T> read)
    {
        try
        {
            using var stream = path == NetlistFile.WithoutGzip(path)
                ? (Stream)new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0)
                : new MemoryStream(NetlistFile.ReadBytes(path).ToArray());
            return read(stream);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw DiagnosticException.Error($"cannot read {path}: {fault.Message}");
        }
    }
}
