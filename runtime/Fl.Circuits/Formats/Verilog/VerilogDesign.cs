using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>
/// A Verilog file, or a list of them. Yosys elaborates a module when it is asked for. The cache keeps the finished circuit
/// if nothing else went into it, and otherwise the netlist that Yosys wrote.
/// </summary>
internal sealed class VerilogDesign(string path, Loader loader) : Design(path)
{
    public override Circuit Elaborate(string? top, Func<Module, Circuit> flatten)
    {
        var job = new VerilogJob(loader, new VerilogOptions(loader, Path, top, isMain: true));
        var finished = new YosysCache($"{job.Identity}\0finished", loader.Context);
        if (finished.Find(ReadCircuit) is { } known)
        {
            return known;
        }
        var result = Fetch(job, keepsAlways: false);
        Main = result.Netlist.Expand();
        var said = loader.Warnings.Count;
        if (result.Netlist.Output.HasWeakDrivers && Main.Ports.Find(IsAlwaysDriven) is { } port)
        {
            loader.Doubt($"the inout port \"{port.Name}\" counts as an output, though a pull or a weak driver may be all that drives it", null,
                "leave the pull out of the design, so that the port can be driven");
        }
        var circuit = base.Elaborate(null, flatten);
        if (result.Inputs is { } inputs && Main.Instances.Count == 0 && !loader.Warnings[said..].Exists(Loader.IsDoubt))
        {
            finished.Store(inputs, writer => WriteCircuit(writer, circuit, result.Warnings, loader.Warnings[said..]));
        }
        return circuit;
    }

    public override Module? Find(string name) => Regex.IsMatch(NetlistFile.Read(Path).Decode(), $@"\bmodule\s+{Regex.Escape(name)}(?![\w$])")
        ? Fetch(new VerilogJob(loader, new VerilogOptions(loader, Path, name, isMain: false)), keepsAlways: true).Netlist.Expand()
        : null;

    private static void WriteCircuit(BinaryWriter writer, Circuit circuit, string[] warnings, List<Diagnostic> own)
    {
        YosysCache.WriteStrings(writer, warnings);
        YosysCache.WriteStrings(writer, own.ConvertAll(warning => warning.Message));
        circuit.Parts.Sources.Write(writer);
        var image = new MemoryStream();
        ExeFile.Write(circuit, image);
        writer.Write((int)image.Length);
        image.WriteTo(writer.BaseStream);
    }

    private bool IsAlwaysDriven(CellPort port) => port.Direction == Direction.Both && Main!.DriveOf(port.Node) == Drive.Plain;

    private Circuit ReadCircuit(BinaryReader reader)
    {
        Report(YosysCache.ReadStrings(reader));
        Array.ForEach(YosysCache.ReadStrings(reader), message => loader.Warn(message, null));
        var sources = SourceLines.Read(reader);
        return new Circuit(ExeFile.Read(new MemoryStream(reader.ReadBytes(reader.ReadInt32())), Path).Parts with { Sources = sources });
    }

    private VerilogResult Fetch(VerilogJob job, bool keepsAlways)
    {
        var cache = new YosysCache(job.Identity, loader.Context);
        var known = cache.Find(reader => new VerilogResult(YosysCache.ReadStrings(reader), job.Parse(YosysOutput.Read(reader)), null));
        var result = known ?? job.Run();
        if (result.Inputs is { } inputs && (keepsAlways || result.Netlist.HasInstances))
        {
            cache.Store(inputs, writer =>
            {
                YosysCache.WriteStrings(writer, result.Warnings);
                result.Netlist.Output.Write(writer);
            });
        }
        Report(result.Warnings);
        return result;
    }

    private void Report(string[] warnings) => Array.ForEach(warnings, warning => loader.Context.Warn(YosysMessages.Read(warning, Severity.Warning)));
}
