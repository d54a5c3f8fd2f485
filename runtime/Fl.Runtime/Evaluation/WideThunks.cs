namespace Fl.Runtime.Evaluation;

/// <summary>A thunk with three captures.</summary>
public class Thunk3 : Value
{
    public Value C = null!;

    internal override void Release() => C = null!;
}

/// <summary>A thunk with four captures.</summary>
public class Thunk4 : Thunk3
{
    public Value D = null!;

    internal override void Release() => C = D = null!;
}

/// <summary>A thunk with five or six captures. Any more follow in a chain of pairs from the sixth.</summary>
public sealed class Thunk6 : Thunk4
{
    public Value E = null!;
    public Value F = null!;

    internal override void Release() => C = D = E = F = null!;
}
