namespace Fl.Cli.Running;

/// <summary>Readies Roslyn and Cecil on another core, while this one reads the spec or waits for the user.</summary>
internal static class Warmup
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1 && !Compiler.Emit.Rehearsal.HasBegun)
        {
            new Thread(Compiler.Emit.Rehearsal.Run) { IsBackground = true }.UnsafeStart();
        }
    }
}
