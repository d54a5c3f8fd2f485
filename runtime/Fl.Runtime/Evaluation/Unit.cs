using System.Runtime.CompilerServices;

namespace Fl.Runtime.Evaluation;

/// <summary>The identity of a piece of compiled FL, under which each session keeps that piece's top-level values.</summary>
public sealed class Unit
{
    public Unit(Type code, int constants)
    {
        Code = code;
        Constants = constants;
        Hash = RuntimeHelpers.GetHashCode(this);
    }

    internal Type Code { get; }

    internal int Constants { get; }

    internal int Hash { get; }
}
