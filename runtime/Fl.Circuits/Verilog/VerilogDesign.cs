using System.Text.RegularExpressions;

namespace Fl.Circuits.Verilog;

/// <summary>A Verilog file. Yosys elaborates a module when it is asked for.</summary>
internal sealed class VerilogDesign(string path, Loader loader) : Design(path)
{
    public override Circuit Elaborate(string? top, Loader loader)
    {
        Main = Synthesise(top, [Path, .. loader.Options.All("-file").Select(file => loader.Locate(file, loader.Context.SearchFolders))], loader.Options.All("-P"));
        return base.Elaborate(null, loader);
    }

    public override Module? Find(string name) =>
        Regex.IsMatch(NetlistFile.Read(Path).Decode(), $@"\bmodule\s+{Regex.Escape(name)}(?![\w$])") ? Synthesise(name, [Path], []) : null;

    private Module Synthesise(string? top, string[] files, List<string> parameters)
    {
        var job = new YosysJob(loader, top, files, parameters);
        var result = YosysCache.Fetch(job, loader);
        foreach (var warning in result.Warnings)
        {
            loader.Context.Warn(YosysMessages.Read(warning, Diagnostics.Severity.Warning));
        }
        return YosysNetlist.Read(result.Json, Path);
    }
}
