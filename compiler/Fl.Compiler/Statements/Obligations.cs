using Fl.Compiler.Core;
using Fl.Compiler.Types;

namespace Fl.Compiler.Statements;

/// <summary>Keeps track of the simulations and checks in a spec, so that laziness cannot hide one.</summary>
internal static class Obligations
{
    public static bool Simulates(Term term) =>
        term.Descendants().Any(part => part is Primitive { Builtin.Simulates: true } or Global { Definition.Simulates: true });

    public static bool Checks(Term term) =>
        term.Descendants().Any(part => part
            is Primitive { Builtin.Name: "check" or "check_path" or "check_invariant" or "check_properties" }
            or Global { Definition.Checks: true });

    /// <summary>Whether the name is a value, not a function, that holds a simulation or a check.</summary>
    public static bool IsObligation(Symbol symbol) =>
        symbol.Meaning is Definition { Arity: 0 } value && (value.Simulates || value.Checks) && symbol.Type.As(TypeName.Function) is null;

    /// <summary>Whether a value of this type is, or lists, functions, which printing does not call.</summary>
    public static bool AwaitsArguments(FlType type) => type.Expanded is NamedType named
        && (named.Name == TypeName.Function || Array.Exists(named.Arguments, AwaitsArguments));

    /// <summary>The definitions with a simulation or a check in them that some roots lead to, without the roots themselves.</summary>
    public static HashSet<Definition> Reached(IEnumerable<Definition> roots)
    {
        var (reached, pending) = (new HashSet<Definition>(), new Stack<Definition>(roots.Where(Proves)));
        while (pending.TryPop(out var definition))
        {
            foreach (var next in definition.References.Where(Proves).Where(reached.Add))
            {
                pending.Push(next);
            }
        }
        return reached;
    }

    private static bool Proves(Definition definition) => definition.Simulates || definition.Checks;
}
