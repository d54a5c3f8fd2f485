using Fl.Runtime.Failures;

namespace Fl.Compiler.Emit;

/// <summary>Compiles a small class and throws it away, so that a real compilation finds Roslyn and Cecil loaded.</summary>
internal static class Rehearsal
{
    private const string Sample = UnitWriter.Preamble + """
        internal static unsafe class Sample
        {
            private static readonly Value[] K = Literals.Read(0, "");

            [MethodImpl(MethodImplOptions.NoInlining)]
            public static Value Call(Machine m, Value into, Value f)
            {
                if (f.Word == Words.Nil) { return Value.Of(into, Integers.Add(K[0].Integer, 1)); }
                return Functions.Tail(Functions.Apply(m, f, new Value { Word = Value.Thunk(&Call), A = f }));
            }
        }
        """;

    private static readonly Lazy<AssemblyImage> Result =
        new(() => RoslynBackend.Compile("Sample", Sample, [], new SourceMap([], new Dictionary<string, string>()), isKept: false));

    public static bool HasBegun => Result.IsValueCreated;

    public static void Run() => _ = Result.Value;
}
