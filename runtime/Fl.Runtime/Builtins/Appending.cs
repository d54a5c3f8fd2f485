using System.Runtime.CompilerServices;
using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Builtins;

/// <summary>
/// Joins lists lazily, in time that is linear however the joins nest. What is left to do is a thunk that can be
/// recognised, so (a @ b) @ c turns into a @ (b @ c) and no element is copied once for each list after it.
/// That evaluates the same things in the same order, and leaves the inner thunk as it was for whoever shares it.
/// </summary>
public static unsafe class Appending
{
    /// <summary>So many cells are copied at once if they are evaluated already, which saves a thunk for each.</summary>
    private const int CellsAhead = 32;

    private static readonly long Joining = Value.Thunk(&Join);

    [Builtin("append_cell", "* list -> * list -> * list", "One list, which is not empty, followed by another.", Hidden = true)]
    public static Value Append(Value cell, [Lazy] Value later) => Value.Cons(cell.A, Ahead(cell.B, later, CellsAhead));

    private static Value Joined(Value first, Value later) => new() { Word = Joining, A = first, B = later };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Value Ahead(Value first, Value later, int cells) =>
        first.Word == Words.Nil ? later
        : first.Word == Words.Cons && cells > 0 ? Value.Cons(first.A, Ahead(first.B, later, cells - 1))
        : Joined(first, later);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Value Join(Machine m, Value? into, Value first, Value later)
    {
        m.Enter();
        while (first.Word == Joining)
        {
            (first, later) = (first.A, Joined(first.B, later));
        }
        return first.Forced(m).Word == Words.Nil ? later.Forced(m) : Value.Of(into, Words.Cons, first.A, Ahead(first.B, later, CellsAhead));
    }
}
