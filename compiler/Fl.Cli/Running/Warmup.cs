using System.Reflection;
using System.Runtime.CompilerServices;
using Fl.Runtime;
using Fl.Runtime.Embedding;
using Fl.Runtime.Files;

namespace Fl.Cli.Running;

/// <summary>Readies code on another core, before this one needs it.</summary>
internal static class Warmup
{
    /// <summary>Roslyn and Cecil, while this core reads the spec or waits for the user.</summary>
    public static void Compiler()
    {
        if (!Fl.Compiler.Emit.Rehearsal.HasBegun)
        {
            InBackground(Fl.Compiler.Emit.Rehearsal.Run);
        }
    }

    /// <summary>The reader, the BDDs and the simulator, while this core finds the spec in the cache, unless the spec loads nothing.</summary>
    /// <remarks>A pipe has no length, and must keep its text for the run.</remarks>
    public static void Prover(string spec) => InBackground(() => TrialProof.Run(() => new FileInfo(spec).Length > 0 && SaysLoad(SourceFile.Read(spec))));

    /// <summary>A spec's own methods, from the last, since the run compiles them from the first as it comes to them.</summary>
    public static void Methods(CompiledSpec spec) => InBackground(() =>
    {
        var methods = spec.Initialised().GetMethods(BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly);
        for (var i = methods.Length - 1; i >= 0; i--)
        {
            RuntimeHelpers.PrepareMethod(methods[i].MethodHandle);
        }
    });

    // The framework's search would need the JIT.
    private static bool SaysLoad(ReadOnlySpan<byte> text)
    {
        while (text is not ([] or [(byte)'l', (byte)'o', (byte)'a', (byte)'d', ..]))
        {
            text = text[1..];
        }
        return !text.IsEmpty;
    }

    private static void InBackground(Action prepare)
    {
        if (Environment.ProcessorCount > 1)
        {
            new Thread(Quietly, TrialProof.StackBytes) { IsBackground = true }.UnsafeStart();
        }

        void Quietly()
        {
            try
            {
                prepare();
            }
            catch (Exception)
            {
                // Whatever is wrong, the real run meets it too, and reports it.
            }
        }
    }
}
