using Fl.Runtime.Builtins;
using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Embedding;

/// <summary>Proves one gate on a machine of its own and throws the result away, so that a real proof finds the code loaded and compiled.</summary>
internal static class TrialProof
{
    public const int StackBytes = 32 << 20;

    private const string Netlist = ".model gate\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n";

    /// <param name="needsCircuit">Asked once the BDDs are ready.</param>
    public static unsafe void Run(Func<bool> needsCircuit)
    {
        byte top;
        var m = new Machine(new SessionOptions { Resumable = false });
        m.Guard.Stack.Start((nuint)(&top), StackBytes);
        var (a, b) = (Booleans.Variable(m, "a"), Booleans.Variable(m, "b"));
        if (needsCircuit())
        {
            Prove(m, a, b);
        }
        m.Booleans.Dispose();
    }

    private static void Prove(Machine m, Value a, Value b)
    {
        var circuit = Netlists.ReadText(m, "", "gate.blif", Netlist, null);
        var antecedent = Value.Cons(Entry("a", a), Value.Cons(Entry("b", b), Value.Nil));
        Checks.Check(m, "gate", Simulations.Fsm(m, "", circuit, antecedent, Value.Cons(Entry("y", Booleans.And(m, a, b)), Value.Nil), Value.Nil, null));
        m.Simulations.Dispose();
    }

    private static Value Entry(string node, Value value) => Value.Tuple(Value.True, Value.Of(node), value, Value.Of(0), Value.Of(1));
}
