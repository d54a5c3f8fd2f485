using System.Globalization;
using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Circuits.Vhdl;

/// <summary>Reads what <c>ghdl --synth --out=raw --disp-noinline</c> writes. Every line must be understood.</summary>
internal sealed partial class RawNetlist
{
    /// <summary>The kinds that stand for the two cells that GHDL writes as expressions.</summary>
    public const string Literal = "$const_UB32", Extract = "$extract";

    private const string NetPattern = @"(?<name>[\\%$*][^{]*)\{n(?<id>[0-9]{1,9})w((?<width>[0-9]{1,9})|\?)\}";
    private const RegexOptions Named = RegexOptions.ExplicitCapture;

    private readonly string path;
    private readonly List<RawModule> modules = [];
    private readonly ILookup<string, RawModule> byName;
    private readonly Dictionary<int, RawNet> nets = [];
    private RawCell? open;

    public RawNetlist(string text, string path, CancellationToken cancellation)
    {
        this.path = path;
        foreach (var line in text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!Read(line))
            {
                throw Nonsense($"the line \"{line[..Math.Min(line.Length, 80)]}\"");
            }
        }
        var isCutShort = open is not null || modules.Exists(module => !module.IsBlackBox && module.Outputs.Exists(port => port.Width > 0 && !port.IsStated));
        if (isCutShort || modules is not [{ Name: "$top" }, _, ..])
        {
            throw DiagnosticException.Error($"GHDL wrote no whole netlist for {path}");
        }
        byName = modules.ToLookup(module => module.Name);
        if (modules.Find(module => !module.MarkClocked()) is { } looped)
        {
            throw Nonsense($"a loop of gates in {looped.Name[1..]}");
        }
    }

    public RawModule Top => modules[1];

    /// <summary>A module with a constant 0 of several whole words, and that width.</summary>
    public (string Module, int Width)? DoubtfulZero => modules.SelectMany(module => module.Cells
        .Where(cell => cell is { Kind: Literal, Parameters: [0], Outputs: [{ IsRead: true, Width: > 32 and var width }] } && width % 32 == 0)
        .Select(cell => ((string, int)?)(module.Name[1..], cell.Outputs[0].Width))).FirstOrDefault();

    public DiagnosticException Nonsense(string what) => DiagnosticException.Error(
            $"the netlist that GHDL wrote for {path} has {what}, which cannot be read", hint: "GHDL 2.0 is the version that is known to work");

    /// <summary>An instance has only the name of its module, which two architectures of one entity share.</summary>
    public RawModule ModuleOf(RawCell instance) => byName[instance.Kind].ToList() switch
    {
        [] => throw Nonsense($"an instance of the missing module {instance.Kind[1..]}"),
        [var only] => only,
        var boxes when boxes.TrueForAll(box => box.IsBlackBox && box.HasGenerics == boxes[0].HasGenerics && box.Inputs.SequenceEqual(boxes[0].Inputs)
            && box.Outputs.SequenceEqual(boxes[0].Outputs)) => boxes[0],
        _ => throw DiagnosticException.Error(
            $"{path} uses two architectures or configurations that GHDL names alike, as {instance.Kind[1..]}", hint: "give each an entity of its own"),
    };

    private static int Number(Group digits) => digits.Success ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    private bool Read(string line)
    {
        if (open is not null)
        {
            return ReadInput(InputLine().Match(line));
        }
        if (ModuleLine().Match(line) is { Success: true } header)
        {
            modules.Add(new RawModule(header.Groups["name"].Value));
            nets.Clear();
            return true;
        }
        if (modules is not [.., var module])
        {
            return false;
        }
        if (line.StartsWith("parameter ", StringComparison.Ordinal))
        {
            return module.HasGenerics = true;
        }
        if (PortLine().Match(line) is { Success: true } port)
        {
            var width = port.Groups["empty"].Success ? 0 : Number(port.Groups["top"]) + 1;
            (line[0] == 'i' ? module.Inputs : module.Outputs).Add(new RawPort(port.Groups["name"].Value, width));
            return true;
        }
        if (OutputLine().Match(line) is { Success: true } output && module.Outputs.Find(known => known.Name == output.Groups["port"].Value) is { } driven)
        {
            driven.IsStated = true;
            return (driven.Net = Use(output))?.Width == driven.Width || driven.Net is null;
        }
        return ReadCell(line, module);
    }

    private bool ReadInput(Match input)
    {
        open!.Inputs.Add(input.Success ? Use(input) : null);
        open = input.Groups["last"].Success ? null : open;
        return input.Success;
    }

    private bool ReadCell(string line, RawModule module)
    {
        var head = Outputs().Match(line);
        var outputs = Net().Matches(head.Groups["nets"].Value).Select(NetOf).ToArray();
        var rest = line[head.Length..];
        RawCell cell;
        if (Constant().Match(rest) is { Success: true } constant)
        {
            cell = new RawCell(Literal, outputs) { Parameters = [Convert.ToUInt32($"0{constant.Groups["digits"].Value}", 16)] };
        }
        else if (Slice().Match(rest) is { Success: true } slice)
        {
            cell = new RawCell(Extract, outputs) { Parameters = [(uint)Number(slice.Groups["low"])], Inputs = { Use(slice) } };
        }
        else if (Gate().Match(rest) is { Success: true } gate)
        {
            var values = gate.Groups["value"].Captures.Select(value => (uint)ulong.Parse(value.ValueSpan, CultureInfo.InvariantCulture));
            cell = new RawCell(gate.Groups["kind"].Value, outputs) { Parameters = [.. values] };
            open = gate.Groups["open"].Success ? cell : null;
        }
        else
        {
            return false;
        }
        module.Cells.Add(cell);
        var isFirstDriver = Array.TrueForAll(outputs, net => net.Driver is null);
        Array.ForEach(outputs, net => net.Driver = cell);
        return isFirstDriver;
    }

    private RawNet? Use(Match mention)
    {
        var net = mention.Groups["id"].Success ? NetOf(mention) : null;
        net?.IsRead = true;
        return net;
    }

    private RawNet NetOf(Match mention)
    {
        var (id, width) = (Number(mention.Groups["id"]), Number(mention.Groups["width"]));
        if (!nets.TryGetValue(id, out var net))
        {
            nets[id] = net = new RawNet(mention.Groups["name"].Value, width);
        }
        return net.Width == width ? net : throw Nonsense($"two widths for {net.Name}");
    }

    [GeneratedRegex(NetPattern, Named)]
    private static partial Regex Net();

    [GeneratedRegex(@"^module \{m[0-9]+\} (?<name>[\\$].+)$", Named)]
    private static partial Regex ModuleLine();

    [GeneratedRegex(@"^(input|output) (?<name>\\.+?)(\[(?<top>[0-9]{1,9}):0\]|(?<empty>\[\?\]))?;$", Named)]
    private static partial Regex PortLine();

    [GeneratedRegex($@"^(?<port>\\[^{{]+) := (\?|{NetPattern})$", Named)]
    private static partial Regex OutputLine();

    [GeneratedRegex($@"^(\.[^{{]+\{{p[0-9]+\}}: )?(\?|{NetPattern})(,|(?<last>\)))$", Named)]
    private static partial Regex InputLine();

    [GeneratedRegex(@"^\(?(?<nets>([^{]+\{n[0-9w?]+\})+)\)? := ", Named)]
    private static partial Regex Outputs();

    [GeneratedRegex("^[0-9?]+'uh(?<digits>[0-9a-f]{0,8})$", Named)]
    private static partial Regex Constant();

    [GeneratedRegex($@"^(\?|{NetPattern})\[([0-9]+:)?(?<low>[0-9]{{1,9}})\]$", Named)]
    private static partial Regex Slice();

    [GeneratedRegex(@"^(?<kind>[\\$][^{]+)\{i[0-9]+\}(\(\* .* \*\))?( #\((([^=,]+=)?((?<value>[0-9]{1,10})|generic)(, |(?=\))))+\))?(?<open> \()?$", Named)]
    private static partial Regex Gate();
}
