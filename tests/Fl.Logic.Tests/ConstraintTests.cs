using Fl.Bdd;

namespace Fl.Logic.Tests;

public class ConstraintTests
{
    private const int Variables = 8;

    [Test]
    public void Images_always_meet_the_condition_and_leave_alone_what_met_it()
    {
        for (var seed = 0; seed < Effort.Runs("FLC_SEEDS", 100); seed++)
        {
            var (random, network) = (new Random(seed), new GateNetwork());
            var wires = RandomNetwork.Grow(network, random, Variables, gates: 12);
            var goal = Enumerable.Range(0, 3).Select(_ => wires[random.Next(wires.Count)].NegatedIf(random.Next(2) == 0)).Aggregate(network.And);
            using var bdd = new BddManager(new BddOptions());
            var graph = new FormulaGraph(bdd, Retention.Structure);
            var variables = network.Inputs.ConvertAll(_ => bdd.NewVariable());
            var literals = variables.ConvertAll(variable => Formula.Of(bdd.Literal(variable)));
            var images = Constraint.FromStructure(graph, graph.Import(network, literals, [goal])[0])?.ToDictionary();
            Assert.That(images is not null, Is.EqualTo(RandomNetwork.IsSatisfiable(network, goal)), $"seed {seed}");
            for (var row = 0; images is not null && row < 1 << Variables; row++)
            {
                bool[] before = [.. variables.Select(variable => ((row >> variable.Index) & 1) == 1)];
                var after = graph.Evaluate([.. variables.Zip(literals, images.GetValueOrDefault)], variable => before[variable.Index]);
                Assert.That(network.Evaluate(goal, after) && (!network.Evaluate(goal, before) || after.SequenceEqual(before)), $"seed {seed}, row {row}");
            }
        }
    }
}
