namespace Fl.Circuits.Tests;

internal static class GhdlSimulator
{
    /// <summary>The lines that the entity "bench" writes.</summary>
    public static string[] Run(Netlists netlists, string standard, params string[] files)
    {
        string[] common = [$"--std={standard}", "-fsynopsys", "-fexplicit", $"--workdir={netlists.Folder.Path}"];
        OutsideProgram.Run("ghdl-gcc", ["-a", .. common, .. files.Select(file => netlists.Folder[file])]);
        OutsideProgram.Run("ghdl-gcc", ["-e", .. common, "-o", netlists.Folder["bench"], "bench"]);
        return [.. OutsideProgram.Run(netlists.Folder["bench"], "--ieee-asserts=disable").Split('\n').Where(line => !line.Contains("assertion warning"))];
    }
}
