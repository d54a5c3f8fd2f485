using Fl.Diagnostics;

namespace Fl.Compiler.Types;

/// <summary>Solves the type equations of one statement. Types can double with each definition, so its work has a limit.</summary>
internal sealed class Unifier(Func<Location> statement)
{
    private const int MaxSteps = 50_000_000;
    private const int MaxTypeSize = 100_000;

    private readonly List<TypeVariable> trail = [];
    private int steps;
    private int copied;

    /// <summary>Whether the last failure was of a type that would contain itself.</summary>
    public bool FoundCycle { get; private set; }

    /// <summary>Makes two types equal, or leaves both as they were.</summary>
    public bool TryUnify(FlType a, FlType b)
    {
        trail.Clear();
        FoundCycle = false;
        if (Unify(a, b))
        {
            return true;
        }
        trail.ForEach(variable => variable.Solution = null);
        return false;
    }

    /// <summary>A copy with new variables. Of what inference can change, it shares only the weak ones.</summary>
    public FlType Instantiate(FlType type)
    {
        copied = 0;
        return Copy(type, []);
    }

    /// <summary>Whether a type is an instance of a general one.</summary>
    public static bool Matches(FlType general, FlType type, Dictionary<TypeVariable, FlType> chosen) => general.Expanded switch
    {
        TypeVariable { IsWeak: true } => Same(general, type),
        TypeVariable variable => chosen.TryAdd(variable, type) || Same(chosen[variable], type),
        NamedType named => type.As(named.Name) is { } arguments && named.Arguments.Zip(arguments).All(pair => Matches(pair.First, pair.Second, chosen)),
        _ => false,
    };

    private static bool Same(FlType a, FlType b) => a.Expanded == b.Expanded
        || (a.Expanded is NamedType named && b.As(named.Name) is { } arguments && named.Arguments.Zip(arguments, Same).All(isSame => isSame));

    private FlType Copy(FlType type, Dictionary<TypeVariable, FlType> fresh)
    {
        if (++copied > MaxTypeSize)
        {
            throw Messages.PastLimit(statement(), "a type has more parts", MaxTypeSize);
        }
        Step();
        return type.Solved switch
        {
            TypeVariable { IsWeak: false } variable => fresh.TryGetValue(variable, out var known) ? known : fresh[variable] = new TypeVariable(),
            NamedType { Arguments.Length: > 0 } named => new NamedType(named.Name, Array.ConvertAll(named.Arguments, argument => Copy(argument, fresh))),
            var closed => closed,
        };
    }

    private bool Unify(FlType a, FlType b)
    {
        Step();
        var (left, right) = (a.Expanded, b.Expanded);
        if (left == right)
        {
            return true;
        }
        if (left is TypeVariable || right is TypeVariable)
        {
            var (variable, solution) = left is TypeVariable unknown ? (unknown, b.Solved) : ((TypeVariable)right, a.Solved);
            FoundCycle = Occurs(variable, solution);
            variable.Solution = FoundCycle ? null : solution;
            trail.Add(variable);
            return !FoundCycle;
        }
        var (first, second) = ((NamedType)left, (NamedType)right);
        var same = first.Name == second.Name;
        for (var i = 0; same && i < first.Arguments.Length; i++)
        {
            same = Unify(first.Arguments[i], second.Arguments[i]);
        }
        return same;
    }

    /// <summary>On its way, it makes weak whatever a weak variable is to stand for.</summary>
    private bool Occurs(TypeVariable variable, FlType type)
    {
        Step();
        if (variable.IsWeak && type.Solved is TypeVariable part)
        {
            part.IsWeak = true;
        }
        return type.Solved == variable || (type.Solved is NamedType named && Array.Exists(named.Arguments, argument => Occurs(variable, argument)));
    }

    private void Step()
    {
        if (++steps > MaxSteps)
        {
            throw Messages.PastLimit(statement(), "type inference needs more steps", MaxSteps);
        }
    }
}
