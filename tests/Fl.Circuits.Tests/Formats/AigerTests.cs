using Fl.Diagnostics;

namespace Fl.Circuits.Tests;

public class AigerTests
{
    /// <summary>A toggle with an enable, whose gates are out of order, with a bad state and a constraint.</summary>
    private const string Toggle = "aag 5 1 1 1 3 1 1\n2\n4 11 1\n4\n6\n2\n10 9 7\n6 4 3\n8 5 2\ni0 en\nl0 state\no0 q\nb0 idle high\nc\nfree text\n";

    [Test]
    public void Names_reset_values_and_properties_survive_writing([Values("copy.aig", "copy.aag")] string name)
    {
        using var folder = new ScratchFolder();
        CircuitWriter.Write(Load(folder.Write("toggle.aag", Toggle)), folder[name], _ => { });
        var circuit = Load(folder[name]);
        Assert.That((circuit.Inputs.Single(), circuit.Outputs.Single()), Is.EqualTo(("en", "q")));
        Assert.That(circuit.InitialValues, Is.EqualTo(new[] { new InitialValue(circuit.Find("state"), true) }));
        Assert.That(Property.Of(circuit).Select(property => $"{property.Kind} {property.Name}"), Is.EqualTo(new[] { "Assert idle high", "Assume c0" }));
    }

    [TestCase("2 3", ExpectedResult = new[] { false })]
    [TestCase("2 3 1", ExpectedResult = new[] { true })]
    [TestCase("2 3 2", ExpectedResult = new bool[0])]
    public bool[] A_latch_starts_at_its_reset_value_unless_that_is_itself(string latch)
    {
        using var folder = new ScratchFolder();
        return [.. Load(folder.Write("latch.aag", $"aag 1 0 1 1 0\n{latch}\n2\n")).InitialValues.Select(initial => initial.Value)];
    }

    [Test]
    public void Abc_finds_a_written_circuit_equal_to_its_source()
    {
        using var folder = new ScratchFolder();
        folder.Write("source.blif", ".model m\n.inputs a b c\n.outputs y\n.latch n q 1\n.names a b q n\n10- 1\n-11 1\n.names q c y\n01 1\n10 1\n.end\n");
        CircuitWriter.Write(Load(folder["source.blif"]), folder["written.aig"], _ => { });
        var said = OutsideProgram.Run("env", "-C", folder.Path, Workspace.Program("berkeley-abc"), "-c", "dsec source.blif written.aig");
        Assert.That(said, Does.Contain("are equivalent"));
    }

    [TestCase("aag 1 1 0 1\n", "5 to 9 whole numbers")]
    [TestCase("aag 2 1 0 1 0\n2\n4\n", "nothing defines the literal 4")]
    [TestCase("aag 2 0 0 1 2\n2\n2 4 4\n4 2 2\n", "on a loop")]
    [TestCase("aag 1 1 0 1 0\n2\n9\n", "past the highest variable")]
    [TestCase("aag 2 2 0 0 0\n2\n2\n", "defined already")]
    [TestCase("aag 2 2 0 0 0\n2\n4\ni0 a\ni1 a\n", "both called")]
    [TestCase("aag 1 0 1 0 0\n2 2 3\n", "reset value")]
    [TestCase("aag 1 1 0 0 0 0 0 1 0\n2\n1\n2\n", "justice")]
    [TestCase("aig 2000000000 0 0 0 2000000000\n", "promises more")]
    [TestCase("aig 2000000000 2000000000 0 0 0\n", "may have")]
    [TestCase("aig 2 1 0 1 1\n4\n\u0009\u0001", "does not come before it")]
    public void A_damaged_file_is_refused(string text, string complaint)
    {
        using var folder = new ScratchFolder();
        Assert.That(() => Load(folder.Write("bad.aig", text)), Throws.TypeOf<DiagnosticException>().With.Message.Contains(complaint));
    }

    [Test]
    public void A_mutated_file_loads_or_is_refused_in_words()
    {
        using var folder = new ScratchFolder();
        var refusals = 0;
        for (var seed = 0; seed < Mutator.Runs(800); seed++)
        {
            try
            {
                Load(folder.Write("mutant.aag", Mutator.Mutate(Toggle, seed)));
            }
            catch (DiagnosticException)
            {
                refusals++;
            }
        }
        Assert.That(refusals, Is.Positive);
    }

    private static Circuit Load(string path) => CircuitLoader.Load(path, LoadOptions.Parse(""), new LoadContext());
}
