using Fl.Bdd;
using Fl.Logic.Algebra;

namespace Fl.Logic.Tests;

public class RewriterTests
{
    [Test]
    [Long(Except = 4)]
    public void A_wide_multiplier_is_proved_by_algebra([Values] Partials partials, [Values] bool isTree, [Values] FinalAdder adder)
    {
        var (network, design, reference) = Make(16, partials, isTree, adder, width: isTree ? 32 : 24, accumulates: adder == FinalAdder.Sklansky);
        var search = new Search(network, RandomNetwork.AnyDiffer(network, design, reference), [(design, reference)], RandomNetwork.Checked, null);
        search.RunRound(0);
        Assert.That((search.Answer, search.Method), Is.EqualTo((Answer.Unsatisfiable, Method.Algebra)));
    }

    [Test]
    public void Mutants_get_the_verdict_of_bdds()
    {
        var answers = new List<Answer>();
        for (var seed = 0; seed < Effort.Runs("FLC_ALGEBRA_MUTANTS", 1200); seed++)
        {
            var random = new Random(seed);
            var (partials, adder) = ((Partials)random.Next(3), (FinalAdder)random.Next(3));
            var (network, design, reference) = Make(random.Next(2, 5), partials, random.Next(2) == 0, adder, random.Next(4, 9), random.Next(4) == 0);
            design = Mutant(network, design, random);
            var differs = RandomNetwork.AnyDiffer(network, design, reference);
            var rewriter = new Rewriter(network, design, reference, new RandomBits((ulong)seed), RandomNetwork.Checked);
            answers.Add(rewriter.Differ(termsPerNode: 2000));
            Assert.That(answers[^1], Is.AnyOf(Answer.Unknown, IsFalseByBdds(network, differs) ? Answer.Unsatisfiable : Answer.Satisfiable), $"seed {seed}");
            Assert.That(answers[^1] != Answer.Satisfiable || network.Evaluate(differs, rewriter.Difference), $"seed {seed}");
        }
        Assert.That(answers.Count(answer => answer == Answer.Unknown), Is.LessThan(answers.Count / 20));
        Assert.That(answers, Does.Contain(Answer.Satisfiable).And.Contain(Answer.Unsatisfiable));
    }

    [Test]
    public void A_remainder_gives_the_one_input_in_millions_that_fails()
    {
        var network = new GateNetwork();
        var parts = new Multipliers(network);
        var (a, b) = (parts.Inputs(12), parts.Inputs(12));
        var rare = a.Concat(b).Aggregate(network.And);
        var design = parts.Build(a, b, Partials.Unsigned, isTree: true, FinalAdder.Ripple, 24, [rare]);
        var rewriter = new Rewriter(network, design, parts.Reference(a, b, isSigned: false, 24, []), new RandomBits(1), RandomNetwork.Checked);
        Assert.That(rewriter.Differ(termsPerNode: 24), Is.EqualTo(Answer.Satisfiable));
        Assert.That(rewriter.Difference, Is.All.True);
    }

    private static (GateNetwork, Wire[] Design, Wire[] Reference) Make(int bits, Partials partials, bool isTree, FinalAdder adder, int width, bool accumulates)
    {
        var network = new GateNetwork();
        var parts = new Multipliers(network);
        var (a, b, addend) = (parts.Inputs(bits), parts.Inputs(bits), parts.Inputs(accumulates ? bits : 0));
        return (network, parts.Build(a, b, partials, isTree, adder, width, addend), parts.Reference(a, b, partials != Partials.Unsigned, width, addend));
    }

    private static Wire[] Mutant(GateNetwork network, Wire[] outputs, Random random)
    {
        var (copies, mutated) = (new Wire[network.Count], random.Next(outputs.Max(output => output.Node) + 1));
        for (var node = 1; node < copies.Length; node++)
        {
            var gate = network[node];
            copies[node] = gate.IsNone ? Wire.Of(node) : network.Copy(node == mutated ? gate with { Then = gate.Then ^ 1 } : gate, copies);
        }
        return Array.ConvertAll(outputs, output => output.In(copies));
    }

    private static bool IsFalseByBdds(GateNetwork network, Wire wire)
    {
        using var bdd = new BddManager(new BddOptions());
        var edges = new Edge[wire.Node + 1];
        Edge Read(uint code) => (code & 1) == 0 ? edges[code >> 1] : edges[code >> 1].Not();
        for (var node = 1; node < edges.Length; node++)
        {
            var gate = network[node];
            edges[node] = gate.IsNone ? bdd.Literal(bdd.NewVariable()) : bdd.Ite(Read(gate.Test), Read(gate.Then), Read(gate.Else));
        }
        return Read(wire.Code).IsFalse;
    }
}
