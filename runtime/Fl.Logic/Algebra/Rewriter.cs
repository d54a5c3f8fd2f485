using System.Numerics;
using System.Runtime.Intrinsics;
using Fl.Logic.Formulas;
using Fl.Logic.Sat;
using Fl.Logic.Sweeping;
using Terms = System.Collections.Generic.List<(int[] Factors, int Coefficient)>;

namespace Fl.Logic.Algebra;

/// <summary>
/// Decides whether two words are equal by backward rewriting, as AMulet and RevSCA do for multipliers. Their difference
/// modulo 2^n is a polynomial in their bits; each node is replaced by its definition, readers first, until only inputs
/// are left. A function has just one such polynomial, so the words are equal exactly if nothing remains. Both sides are
/// rewritten, so neither need be a known operator. Invariant: the polynomial equals the difference under every assignment.
/// </summary>
internal sealed class Rewriter
{
    private const int HighestDegree = 200, VanishingWindow = 200, VanishingConflicts = 200;

    private readonly GateNetwork network;
    private readonly Wire[] left, right;
    private readonly SolverOptions options;
    private readonly Vector256<ulong>[] values;
    private readonly PairProver pairs;
    private readonly Dictionary<(int, int), bool> areExclusive = [];

    /// <summary>The node of each variable, inputs first and readers last, and the variable of each node.</summary>
    private readonly List<int> nodes = [0];
    private readonly int[] variables;

    /// <param name="left">A word's bits, least significant first. The network may gain gates.</param>
    public Rewriter(GateNetwork network, Wire[] left, Wire[] right, RandomBits random, SolverOptions options)
    {
        (this.network, this.left, this.right, this.options) = (network, left, right, options);
        pairs = new PairProver(network, options);
        variables = new int[network.Count];
        values = new Vector256<ulong>[network.Count];
        foreach (var input in network.Inputs)
        {
            values[input] = random.NextVector();
        }
        BitSimulation.Run(network, values);
    }

    /// <summary>After a satisfiable answer, input values under which the words differ.</summary>
    public bool[] Difference { get; private set; } = [];

    /// <summary>Whether the words can differ. It gives up once it has written so many terms for each node.</summary>
    public Answer Differ(int termsPerNode)
    {
        var finder = new AdderFinder(network, [.. left, .. right], pairs);
        var terms = (long)termsPerNode * (variables.Length + 1000);
        finder.Find(isBelowTop: network.ConeOf([.. left.SkipLast(1), .. right.SkipLast(1)]), ticksInVain: termsPerNode * (variables.Length + 50_000L) * 10);
        if (!TryNumber(finder.Definitions))
        {
            return Answer.Unknown;
        }
        var polynomial = new Polynomial(nodes.Count, left.Length);
        for (var bit = 0; bit < left.Length; bit++)
        {
            AddWire(polynomial, left[bit], BigInteger.One << bit);
            AddWire(polynomial, right[bit], BigInteger.MinusOne << bit);
        }
        for (var variable = nodes.Count - 1; variable > network.Inputs.Count; variable--)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            if (polynomial.Remove(variable) is { } readers && !TryReplace(polynomial, readers, CheckedTermsOf(nodes[variable], finder), ref terms))
            {
                return Answer.Unknown;
            }
        }
        if (polynomial.Count == 0)
        {
            return Answer.Unsatisfiable;
        }

        // With just the factors of a shortest monomial true, every other term is zero.
        var shortest = polynomial.Monomials.MinBy(monomial => monomial.Factors.Length);
        Difference = [.. Enumerable.Range(1, network.Inputs.Count).Select(shortest.Factors.Contains)];
        return Answer.Satisfiable;
    }

    /// <summary>Numbers the nodes so that each comes after its leaves. It fails if a proved carry closes a loop.</summary>
    private bool TryNumber(Cut[] definitions)
    {
        const int OnPath = -1;
        network.Inputs.ForEach(Number);
        var path = new Stack<int>();
        foreach (var root in left.Zip(right).SelectMany(bits => new[] { bits.First.Node, bits.Second.Node }))
        {
            Enter(root);
            while (path.TryPeek(out var node))
            {
                var (first, second, third) = definitions[node].Leaves;
                if (variables[first] == OnPath || variables[second] == OnPath || variables[third] == OnPath)
                {
                    return false;
                }
                if (!Enter(first) && !Enter(second) && !Enter(third))
                {
                    Number(path.Pop());
                }
            }
        }
        return true;

        bool Enter(int node)
        {
            var isNew = node != 0 && variables[node] == 0;
            if (isNew)
            {
                variables[node] = OnPath;
                path.Push(node);
            }
            return isNew;
        }

        void Number(int node)
        {
            variables[node] = nodes.Count;
            nodes.Add(node);
        }
    }

    private void AddWire(Polynomial polynomial, Wire wire, BigInteger weight)
    {
        if (wire.IsNegated)
        {
            polynomial.Add(Monomial.One, weight);
        }
        if (!wire.IsConstant)
        {
            polynomial.Add(new Monomial([variables[wire.Node]]), wire.IsNegated ? -weight : weight);
        }
    }

    private bool TryReplace(Polynomial polynomial, Dictionary<Monomial, BigInteger> readers, Terms terms, ref long termsLeft)
    {
        foreach (var (monomial, coefficient) in readers)
        {
            termsLeft -= terms.Count * (1 + (monomial.Factors.Length / 4));
            if (termsLeft < 0 || monomial.Factors.Length > HighestDegree)
            {
                return false;
            }
            if (Vanishes(monomial))
            {
                continue;
            }
            foreach (var (factors, multiple) in terms)
            {
                polynomial.Add(monomial.WithTopReplaced(factors), coefficient * multiple);
            }
        }
        return true;
    }

    /// <summary>A node's polynomial, which must give the node's simulated values.</summary>
    private Terms CheckedTermsOf(int node, AdderFinder finder)
    {
        var terms = TermsOf(finder.Definitions[node]);
        Span<int> sums = stackalloc int[64];
        foreach (var (factors, coefficient) in terms)
        {
            var product = factors.Aggregate(ulong.MaxValue, (all, factor) => all & values[nodes[factor]][0]);
            for (var bit = 0; bit < sums.Length; bit++)
            {
                sums[bit] += coefficient * (int)((product >> bit) & 1);
            }
        }
        var shown = values[node][0];
        for (var bit = 0; bit < sums.Length; bit++)
        {
            if (sums[bit] != (int)((shown >> bit) & 1))
            {
                throw new UnconfirmedException("a gate's polynomial does not give its values");
            }
        }
        return terms;
    }

    /// <summary>The polynomial of a truth table, by Möbius inversion.</summary>
    private Terms TermsOf(Cut cut)
    {
        var (leaves, terms) = (cut.Leaves, new Terms());
        for (var subset = 0; subset < 1 << leaves.Count; subset++)
        {
            var coefficient = 0;
            for (var row = 0; row <= subset; row++)
            {
                var sign = 1 - (2 * (BitOperations.PopCount((uint)(subset ^ row)) & 1));
                coefficient += (row & ~subset) == 0 ? sign * ((cut.Table >> row) & 1) : 0;
            }
            if (coefficient != 0)
            {
                int[] factors = [.. Enumerable.Range(0, leaves.Count).Where(place => ((subset >> place) & 1) != 0).Select(place => variables[leaves[place]])];
                Array.Sort(factors);
                Array.Reverse(factors);
                terms.Add((factors, coefficient));
            }
        }
        return terms;
    }

    /// <summary>Whether the top factor is proved never to be true with another, as a half adder's two outputs never are.</summary>
    private bool Vanishes(Monomial monomial)
    {
        var top = nodes[monomial.Top];
        foreach (var factor in monomial.Factors.AsSpan(1))
        {
            var other = nodes[factor];
            if ((values[top] & values[other]) != Vector256<ulong>.Zero)
            {
                continue;
            }
            if (!areExclusive.TryGetValue((top, other), out var isProved))
            {
                var both = network.And(Wire.Of(top), Wire.Of(other));
                isProved = areExclusive[(top, other)] = pairs.DifferNearby(both, Wire.False, VanishingWindow, VanishingConflicts) == Answer.Unsatisfiable;
            }
            if (isProved)
            {
                return true;
            }
        }
        return false;
    }
}
