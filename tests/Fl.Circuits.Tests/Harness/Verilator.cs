namespace Fl.Circuits.Tests;

internal static class Verilator
{
    /// <summary>The lines that the module in bench.sv prints, when it is built with dut.sv.</summary>
    /// <param name="data">Files that it reads.</param>
    public static string[] Run(Netlists netlists, string option, params string[] data)
    {
        // make cannot build in a folder whose name has a space.
        var built = Directory.CreateTempSubdirectory("flc-verilator");
        string Copied(string name) => new FileInfo(netlists.Folder[name]).CopyTo(Path.Combine(built.FullName, name)).FullName;
        try
        {
            OutsideProgram.Run("verilator", [
                "--binary", option, "-Wno-fatal", "-Wno-lint", "-Wno-style", "-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0", "--output-split", "0",
                "--top-module", "bench", "--Mdir", built.FullName, Copied("dut.sv"), Copied("bench.sv")]);
            Array.ForEach(data, name => Copied(name));
            return OutsideProgram.Run("env", "-C", built.FullName, "./Vbench").Split('\n');
        }
        finally
        {
            built.Delete(recursive: true);
        }
    }
}
