using Fl.Circuits;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Printing;

namespace Fl.Runtime.Proofs;

/// <summary>One step of a derivation. It keeps no formula, so that a long proof does not keep every BDD that it made.</summary>
internal sealed class ProofStep(string law, string subject, ProofStep[] premises)
{
    public string Law => law;

    /// <summary>The nodes that its consequent is about.</summary>
    public string Subject => subject;

    public IReadOnlyList<ProofStep> Premises => premises;
}

/// <summary>The name under which a step is taken, and the wording of every refusal.</summary>
internal sealed class Law(Machine m, string name)
{
    private const int MostNames = 6;

    public ProofStep Step(Circuit circuit, Fact[] consequent, Theorem[] premises) =>
        new(name, Names(circuit, consequent.Select(fact => fact.Node).Distinct()), Array.ConvertAll(premises, premise => premise.Step));

    public Failure Refuse(string reason, string? hint = null) => new($"{name}: {reason}", null, hint) { IsRefusal = true };

    public Failure SimulationFails() => Refuse("the simulation does not prove the assertion");

    public Failure NotExcited(Circuit circuit, Node node, bool bit) =>
        Refuse($"the given values do not make the gate of \"{circuit.NameOf(node)}\" {(bit ? 1 : 0)}", $"it reads {Names(circuit, circuit.Fanin(node))}");

    public Failure NotEntailed(string given, Circuit circuit, Fact fact, Value where) => Refuse($"{given} does not say that {Describe(circuit, fact, where)}");

    public Failure Backwards(int steps) => Refuse($"a theorem cannot move {-(long)steps} steps back in time");

    public Failure InCone(Circuit circuit, Node node) => Refuse($"the consequent depends on \"{circuit.NameOf(node)}\"");

    public Failure NotOneToOne(Circuit circuit, Node[] nodes) => Refuse($"the map sends {Names(circuit, nodes)} to one node");

    public Failure OtherCircuit(Circuit one, Circuit other) =>
        Refuse($"the theorems are about different circuits, {one.Name} and {other.Name}",
            "load a circuit once, and bring a theorem from a part to the whole with steLift");

    public Failure DriveDiffers(Circuit circuit, Fact fact) =>
        Refuse(
            $"only one of the antecedents drives \"{circuit.NameOf(fact.Node)}\" at time {fact.Time}, "
                + "and the circuit behaves differently while that node is driven",
            "a transistor port is a source while it is driven, and otherwise stores charge: drive it alike in both");

    public Failure UnnamedLoop(Circuit circuit) =>
        Refuse($"the delay model of {circuit.Name} keeps state that has no name, so its structure cannot be compared", "use the default DELAY-MODEL");

    public Failure Asymmetric(Circuit source, Node node, Circuit target, Dictionary<Node, Node> image)
    {
        var (wanted, actual) = (source.Fanin(node).Select(read => image[read]).ToList(), target.Fanin(image[node]));
        var (lacking, extra) = (wanted.Except(actual).ToList(), actual.Except(wanted).ToList());
        var difference = (lacking.Count, extra.Count) switch
        {
            (0, 0) => "computes another function of the same nodes",
            (0, _) => $"also reads {Names(target, extra)}",
            (_, 0) => $"does not read {Names(target, lacking)}",
            _ => $"reads {Names(target, extra)} where it should read {Names(target, lacking)}",
        };
        return Refuse($"\"{source.NameOf(node)}\" goes to \"{target.NameOf(image[node])}\", whose gate {difference}");
    }

    public string Describe(Circuit circuit, Fact fact, Value where) => $"\"{circuit.NameOf(fact.Node)}\" is {(fact.Bit ? 1 : 0)} at time {fact.Time}"
        + (where.Word == Words.True ? "" : $" when {BooleanPrinter.Print(m, where)}");

    private static string Names(Circuit circuit, IEnumerable<Node> nodes) => nodes.Take(MostNames + 1).Select(circuit.NameOf).ToList() switch
    {
        [] => "no node",
        { Count: > MostNames } names => string.Join(", ", names[..MostNames]) + " and more",
        var names => string.Join(", ", names),
    };
}
