using System.Reflection;
using Fl.Diagnostics;
using Fl.Runtime.Evaluation;

namespace Fl.Runtime;

/// <summary>The statements of a compiled spec. Any number of sessions may run them, at the same time too.</summary>
public sealed unsafe class CompiledSpec
{
    /// <summary>The version of the contract between generated code and this runtime.</summary>
    internal const int Format = 1;

    internal const string Namespace = "Fl.Generated";

    private readonly Type code;

    private CompiledSpec(Type code) => this.code = code;

    internal Assembly Assembly => code.Assembly;

    /// <summary>Opens an assembly that the FL compiler wrote.</summary>
    /// <exception cref="FlException">It is some other assembly, or has a format that this release does not know.</exception>
    public static CompiledSpec From(Assembly assembly) => From(assembly, "Spec");

    internal static CompiledSpec From(Assembly assembly, string className)
    {
        var code = Array.Find(assembly.GetTypes(), type => type.Name == className && type.Namespace == Namespace);
        var format = code?.GetField(nameof(Format))?.GetRawConstantValue();
        return format is Format ? new(code!) : throw new FlException(format is null
            ? new Diagnostic(Severity.Error, $"{assembly.GetName().Name} is not an assembly that flc built")
            : new Diagnostic(Severity.Error, $"{assembly.GetName().Name} has format version {format}, and this release reads version {Format}", null,
                "use the release that built it, or a later one"));
    }

    internal void Prepare(Machine machine)
    {
        machine.LoadedCode.Add(Assembly);
        Initialised();
    }

    /// <summary>The spec's class. With the constants in place before any method is compiled, the JIT needs no checks for them.</summary>
    internal Type Initialised()
    {
        System.Runtime.CompilerServices.RuntimeHelpers.RunClassConstructor(typeof(Value).TypeHandle);
        System.Runtime.CompilerServices.RuntimeHelpers.RunClassConstructor(code.TypeHandle);
        return code;
    }

    internal void Run(Machine machine)
    {
        Prepare(machine);
        ((delegate*<Machine, void>)code.GetMethod("Run")!.MethodHandle.GetFunctionPointer())(machine);
    }
}
