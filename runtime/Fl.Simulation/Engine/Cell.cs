using System.Runtime.CompilerServices;
using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>A gate of a <see cref="Cone"/>. Its operands are signal codes over cells; a Node or Driven cell has its port's number in B, or -1.</summary>
internal struct Cell
{
    public Operation Operation;
    public int A;
    public int B;
    public int C;

    /// <summary>The rails of an And cell that nothing reads. They take the place of its third operand.</summary>
    public Rails Unread
    {
        readonly get => (Rails)C;
        set => C = (int)value;
    }

    public readonly int Arity
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Operation is Operation.And or Operation.Rails ? 2 : Operation == Operation.Node ? 1 : Operation is Operation.Select or Operation.Choose ? 3 : 0;
    }

    public readonly int this[int operand] => operand == 0 ? A : operand == 1 ? B : C;
}
