using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>A Verilog file. Yosys elaborates a module when it is asked for.</summary>
internal sealed class VerilogDesign(string path, Loader loader) : Design(path)
{
    // Reading Yosys's JSON takes many times longer than reading a finished circuit, so that is cached too, if nothing else went into it.
    public override Circuit Elaborate(string? top, Func<Module, Circuit> flatten)
    {
        var job = new YosysJob(loader, top, [Path, .. loader.Options.All("-file").Select(file => loader.Locate(file, loader.Context.SearchFolders))], loader.Options.All("-P"));
        var finished = $"{job.Identity}\0finished";
        if (YosysCache.Find(finished, loader) is { } known)
        {
            return ExeFile.Read(new MemoryStream(Reported(known).Netlist), Path);
        }
        var result = Reported(YosysCache.Fetch(job, loader));
        Main = YosysNetlist.Read(result.Netlist, Path);
        var circuit = base.Elaborate(null, flatten);
        if (Main.Instances.Count == 0 && !loader.HasWarned && loader.Context.CacheFolder is not null)
        {
            var image = new MemoryStream();
            ExeFile.Write(circuit, image);
            YosysCache.Store(finished, result with { Netlist = image.ToArray() }, loader);
        }
        return circuit;
    }

    public override Module? Find(string name) => Regex.IsMatch(NetlistFile.Read(Path).Decode(), $@"\bmodule\s+{Regex.Escape(name)}(?![\w$])")
        ? YosysNetlist.Read(Reported(YosysCache.Fetch(new YosysJob(loader, name, [Path], []), loader)).Netlist, Path)
        : null;

    private YosysResult Reported(YosysResult result)
    {
        Array.ForEach(result.Warnings, warning => loader.Context.Warn(YosysMessages.Read(warning, Diagnostics.Severity.Warning)));
        return result;
    }
}
