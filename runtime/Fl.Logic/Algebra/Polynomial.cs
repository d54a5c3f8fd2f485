using System.Numerics;
using System.Runtime.InteropServices;

namespace Fl.Logic.Algebra;

/// <summary>A product of different Boolean variables, numbered from 1, the highest first.</summary>
internal readonly record struct Monomial(int[] Factors)
{
    public static Monomial One { get; } = new([]);

    public int Top => Factors.Length == 0 ? 0 : Factors[0];

    public bool Equals(Monomial other) => Factors.AsSpan().SequenceEqual(other.Factors);

    public override int GetHashCode()
    {
        var hash = 0;
        foreach (var factor in Factors)
        {
            hash = (hash + factor) * -1640531535;
        }
        return hash;
    }

    /// <summary>Puts other factors, also highest first, in the place of the top one. A Boolean is its own square.</summary>
    public Monomial WithTopReplaced(ReadOnlySpan<int> others)
    {
        var rest = Factors.AsSpan(1);
        Span<int> product = stackalloc int[rest.Length + others.Length];
        var length = 0;
        while (rest.Length + others.Length > 0)
        {
            var highest = product[length++] = Math.Max(rest.IsEmpty ? 0 : rest[0], others.IsEmpty ? 0 : others[0]);
            rest = !rest.IsEmpty && rest[0] == highest ? rest[1..] : rest;
            others = !others.IsEmpty && others[0] == highest ? others[1..] : others;
        }
        return new Monomial([.. product[..length]]);
    }
}

/// <summary>A polynomial in Boolean variables modulo a power of two, with its terms filed under their highest variables.</summary>
internal sealed class Polynomial(int variables, int bits)
{
    private readonly Dictionary<Monomial, BigInteger>?[] byTop = new Dictionary<Monomial, BigInteger>?[variables + 1];
    private readonly BigInteger mask = (BigInteger.One << bits) - 1;

    public int Count { get; private set; }

    public IEnumerable<Monomial> Monomials => byTop.SelectMany(terms => terms?.Keys.AsEnumerable() ?? []);

    public void Add(Monomial monomial, BigInteger coefficient)
    {
        var terms = byTop[monomial.Top] ??= [];
        ref var sum = ref CollectionsMarshal.GetValueRefOrAddDefault(terms, monomial, out var existed);
        sum = (sum + coefficient) & mask;
        Count += (existed ? 0 : 1) - (sum.IsZero ? 1 : 0);
        if (sum.IsZero)
        {
            terms.Remove(monomial);
        }
    }

    /// <summary>Takes out the terms whose highest variable is this one.</summary>
    public Dictionary<Monomial, BigInteger>? Remove(int top)
    {
        var terms = byTop[top];
        byTop[top] = null;
        Count -= terms?.Count ?? 0;
        return terms;
    }
}
