using Fl.Runtime.Evaluation;
using Mono.Cecil;
using Mono.Cecil.Cil;

namespace Fl.Compiler.Emit;

/// <summary>Says what C# cannot: turns each call that is marked with Functions.Tail into an IL tail call.</summary>
internal static class TailCallPass
{
    public const string Mark = "return Functions.Tail(";

    public static AssemblyImage Run(AssemblyImage image)
    {
        var reading = image.Symbols is null ? new ReaderParameters()
            : new ReaderParameters { SymbolReaderProvider = new PortablePdbReaderProvider(), SymbolStream = new MemoryStream(image.Symbols) };
        using var module = ModuleDefinition.ReadModule(new MemoryStream(image.Code), reading);
        foreach (var type in module.Types)
        {
            // Writing a constant of an enumeration would make Cecil look for that type's assembly.
            type.Fields.Remove(type.Fields.FirstOrDefault(field => field is { IsLiteral: true, IsPrivate: true }));
            foreach (var method in type.Methods.Where(method => method.HasBody))
            {
                Rewrite(method.Body);
            }
        }
        var (code, symbols) = (new MemoryStream(), image.Symbols is null ? null : new MemoryStream());
        var provider = symbols is null ? null : new PortablePdbWriterProvider();
        module.Write(code, new WriterParameters { SymbolWriterProvider = provider, SymbolStream = symbols });
        return image with { Code = code.ToArray(), Symbols = symbols?.ToArray() };
    }

    private static void Rewrite(MethodBody body)
    {
        for (var i = 1; i < body.Instructions.Count; i++)
        {
            var (call, mark) = (body.Instructions[i - 1], body.Instructions[i]);
            if (mark.Operand is GenericInstanceMethod { Name: nameof(Functions.Tail), DeclaringType.Name: nameof(Functions) })
            {
                // The call becomes the prefix, so that a branch to it still lands in the right place.
                mark.Operand = call.Operand;
                (call.OpCode, call.Operand) = (OpCodes.Tail, null);
                if (mark.Next.OpCode != OpCodes.Ret)
                {
                    body.Instructions.Insert(i + 1, Instruction.Create(OpCodes.Ret));
                }
            }
        }
    }
}
