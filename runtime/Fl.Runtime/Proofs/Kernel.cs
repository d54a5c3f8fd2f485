using Fl.Circuits;
using Fl.Runtime.Evaluation;
using Fl.Simulation;

namespace Fl.Runtime.Proofs;

/// <summary>Where all its guards hold, a node has a value at a time. The guards are evaluated, and are never multiplied out unless they must be.</summary>
internal readonly record struct Fact(Value[] Guards, Node Node, long Time, bool Bit);

/// <summary>
/// Under every assignment to the variables, the weakest trajectory of the circuit that has the antecedent's facts has
/// the consequent's too. A node that is overconstrained has both values. docs/proofs.md argues each rule.
/// </summary>
internal sealed class Theorem
{
    private Theorem(Circuit circuit, Fact[] antecedent, Fact[] consequent, ProofStep step) =>
        (Circuit, Antecedent, Consequent, Step) = (circuit, antecedent, consequent, step);

    public Circuit Circuit { get; }

    public Fact[] Antecedent { get; }

    public Fact[] Consequent { get; }

    public ProofStep Step { get; }

    /// <summary>The only maker of theorems. It trusts the simulator, the prover and nothing else; <paramref name="law"/> only words its refusals.</summary>
    internal sealed class Kernel(Machine m, Law law)
    {
        /// <summary>By a whole simulation, with no options, in which nothing fails and no node is overconstrained.</summary>
        public Theorem Simulate(Circuit circuit, Fact[] antecedent, Fact[] consequent)
        {
            Fact[] facts = [.. antecedent, .. consequent];
            var guards = Array.ConvertAll(facts, fact => Fold(fact.Guards, m.Booleans.And, Value.True));
            var entries = facts.Select((fact, i) => EntryOf(fact, guards[i])).ToArray();
            var lists = new FormulaLists([], entries[..antecedent.Length], entries[antecedent.Length..]);
            var holds = m.Simulations.Run(new SimulationRequest(circuit) { Formulas = lists }, null);
            return holds.Word == Words.True ? Conclude(circuit, antecedent, consequent) : throw law.SimulationFails();

            FormulaAssertion EntryOf(Fact fact, Value guard) =>
                new(BooleanStore.FormulaOf(guard), circuit.NameOf(fact.Node), Formula.Of(fact.Bit), fact.Time, fact.Time + 1);
        }

        public Theorem Reflect(Circuit circuit, Fact[] facts) => Conclude(circuit, facts, facts);

        /// <summary>A node's excitation, read from unguarded facts and X elsewhere, is the node's value.</summary>
        public Theorem Excite(Circuit circuit, Fact[] given, Node node, long now, bool bit)
        {
            var facts = given.Where(fact => fact.Guards.Length == 0).Select(fact => (fact.Node, fact.Time, fact.Bit)).ToHashSet();
            var known = new Dictionary<(Signal, long), bool>();
            var isExcited = IsOne(circuit.ExcitationOf(node).NegatedIf(!bit), now);
            return isExcited ? Conclude(circuit, given, [new([], node, now, bit)]) : throw law.NotExcited(circuit, node, bit);

            bool IsOne(Signal signal, long time)
            {
                m.Tick();
                var (gate, negated) = (circuit.Gates[signal.Gate], signal.IsNegated);
                return known.TryGetValue((signal, time), out var one) ? one : known[(signal, time)] = gate.Operation switch
                {
                    Operation.Zero => negated,
                    Operation.Node => facts.Contains((gate.Node, time, !negated)),
                    Operation.And when negated => IsOne(!gate.A, time) || IsOne(!gate.B, time),
                    Operation.And => IsOne(gate.A, time) && IsOne(gate.B, time),
                    Operation.Select when !negated => (IsOne(gate.A, time) && IsOne(gate.B, time)) || (IsOne(!gate.A, time) && IsOne(gate.C, time)),
                    Operation.Select or Operation.Choose => (IsOne(!gate.A, time) || IsOne(gate.B.NegatedIf(negated), time))
                        && (IsOne(gate.A, time) || IsOne(gate.C.NegatedIf(negated), time)),
                    Operation.Previous => time > 0 && IsOne(gate.A.NegatedIf(negated), time - 1),
                    _ => false,
                };
            }
        }

        /// <summary>An antecedent that entails those of some theorems gives all their consequents.</summary>
        public Theorem Combine(Fact[] antecedent, Theorem[] parts)
        {
            var given = Index(antecedent);
            foreach (var part in parts)
            {
                Meet(parts[0].Circuit, antecedent, given, part);
            }
            return Conclude(parts[0].Circuit, antecedent, [.. parts.SelectMany(part => part.Consequent)], parts);
        }

        /// <summary>What the first theorem assumes and concludes entails the second's antecedent.</summary>
        public Theorem Chain(Theorem first, Theorem second)
        {
            Meet(first.Circuit, first.Antecedent, Index([.. first.Antecedent, .. first.Consequent]), second);
            return Conclude(first.Circuit, first.Antecedent, second.Consequent, first, second);
        }

        public Theorem Weaken(Theorem premise, Fact[] consequent) => Unmet(Index(premise.Consequent), consequent) is var (fact, where)
            ? throw law.NotEntailed("the old consequent", premise.Circuit, fact, where)
            : Conclude(premise.Circuit, premise.Antecedent, consequent, premise);

        public Theorem Guard(Theorem premise, Value guard) => Rewrite(premise, premise.Circuit, fact => fact with { Guards = [guard, .. fact.Guards] });

        public Theorem Shift(Theorem premise, int steps) =>
            steps >= 0 ? Rewrite(premise, premise.Circuit, fact => fact with { Time = fact.Time + steps }) : throw law.Backwards(steps);

        public Theorem Substitute(Theorem premise, Value substitution)
        {
            Value Replaced(Value guard) => Substitution.Apply(m, substitution, guard);
            return Rewrite(premise, premise.Circuit, fact => fact with { Guards = Array.ConvertAll(fact.Guards, Replaced) });
        }

        /// <summary>The antecedent need not mention nodes that the consequent does not depend on.</summary>
        public Theorem Drop(Theorem premise, HashSet<Node> nodes) => Cone(premise).Nodes.Where(nodes.Contains).ToArray() is [var needed, ..]
            ? throw law.InCone(premise.Circuit, needed)
            : Conclude(premise.Circuit, Array.FindAll(premise.Antecedent, fact => !nodes.Contains(fact.Node)), premise.Consequent, premise);

        /// <summary>
        /// Along a one-to-one map that keeps the excitation of every node that the consequent depends on. Between two
        /// circuits, an input may go to any node.
        /// </summary>
        public Theorem Carry(Theorem premise, Circuit target, Func<Node, Node> map)
        {
            var (source, cone) = (premise.Circuit, Cone(premise).Nodes);
            var image = cone.Union(premise.Antecedent.Select(fact => fact.Node)).ToDictionary(node => node, map);
            if (image.Keys.GroupBy(node => image[node]).FirstOrDefault(nodes => nodes.Count() > 1) is { } merged)
            {
                throw law.NotOneToOne(source, [.. merged]);
            }
            var shapes = new Dictionary<string, int>();
            var (before, after) = (Shapes(source, node => image[node], shapes), Shapes(target, node => node, shapes));
            foreach (var node in cone.Where(node => source == target || source.ExcitationOf(node).Gate != Signal.X.Gate))
            {
                if (before(source.ExcitationOf(node)) != after(target.ExcitationOf(image[node])))
                {
                    throw law.Asymmetric(source, node, target, image);
                }
            }
            return Rewrite(premise, target, fact => fact with { Node = image[fact.Node] });
        }

        /// <summary>The first wanted fact that the given ones do not entail, and where.</summary>
        public (Fact Fact, Value Where)? Unmet(ILookup<(Node, long, bool), Value[]> given, Fact[] wanted)
        {
            foreach (var fact in wanted)
            {
                // A guard that both sides have cancels, so the product of many is seldom built.
                var own = fact.Guards.Select(m.Booleans.IdentityOf).ToHashSet();
                Value[] Uncancelled(Value[] guards) => Array.FindAll(guards, guard => !own.Contains(m.Booleans.IdentityOf(guard)));
                var ways = given[(fact.Node, fact.Time, fact.Bit)].Select(Uncancelled).ToArray();
                if (!Array.Exists(ways, way => way.Length == 0))
                {
                    var entailed = Fold(Array.ConvertAll(ways, way => Fold(way, m.Booleans.And, Value.True)), m.Booleans.Or, Value.False);
                    if (fact.Guards.Aggregate(m.Booleans.Not(entailed), (all, guard) => m.Booleans.And(all, guard)) is { Word: not Words.False } where)
                    {
                        return (fact, where);
                    }
                }
            }
            return null;
        }

        public static ILookup<(Node, long, bool), Value[]> Index(Fact[] facts) => facts.ToLookup(fact => (fact.Node, fact.Time, fact.Bit), fact => fact.Guards);

        /// <summary>The nodes and gates that some nodes depend on at any time, and the nodes of which those gates sense whether they are driven.</summary>
        public static (List<Node> Nodes, HashSet<int> Gates, HashSet<Node> Sensed) Cone(Circuit circuit, IEnumerable<Node> roots)
        {
            var (nodes, gates, sensed, pending) = (new List<Node>(), new HashSet<int>(), new HashSet<Node>(), new Stack<int>(roots.Select(circuit.GateOf)));
            while (pending.TryPop(out var index))
            {
                if (!gates.Add(index))
                {
                    continue;
                }
                var gate = circuit.Gates[index];
                for (var operand = 0; operand < gate.Arity; operand++)
                {
                    pending.Push(gate[operand].Gate);
                }
                if (gate.Operation == Operation.Node)
                {
                    nodes.Add(gate.Node);
                }
                else if (gate.Operation == Operation.Driven && sensed.Add(gate.Node))
                {
                    pending.Push(circuit.GateOf(gate.Node));
                }
            }
            return (nodes, gates, sensed);
        }

        private static (List<Node> Nodes, HashSet<int> Gates, HashSet<Node> Sensed) Cone(Theorem theorem) =>
            Cone(theorem.Circuit, theorem.Consequent.Select(fact => fact.Node));

        /// <summary>Requires that a premise applies to a run with this antecedent, in which the given facts are known.</summary>
        private void Meet(Circuit circuit, Fact[] antecedent, ILookup<(Node, long, bool), Value[]> given, Theorem premise)
        {
            if (premise.Circuit != circuit)
            {
                throw law.OtherCircuit(circuit, premise.Circuit);
            }
            if (Unmet(given, premise.Antecedent) is var (fact, where))
            {
                throw law.NotEntailed("what is assumed or known", circuit, fact, where);
            }
            // Driving a transistor port makes it a source, which is the one way in which saying more can give less.
            if (circuit.SensesDrive && DriveDifference(antecedent, premise) is var (changed, _))
            {
                throw law.DriveDiffers(circuit, changed);
            }
        }

        private (Fact Fact, Value Where)? DriveDifference(Fact[] antecedent, Theorem premise)
        {
            var sensed = Cone(premise).Sensed;
            Fact[] Drive(Fact[] facts) => [.. facts.Where(fact => sensed.Contains(fact.Node)).Select(fact => fact with { Bit = true })];
            var (now, before) = (Drive(antecedent), Drive(premise.Antecedent));
            return Unmet(Index(now), before) ?? Unmet(Index(before), now);
        }

        /// <summary>
        /// Numbers the expressions of a circuit, with its nodes renamed, so that two share a number only if they are the
        /// same but for the order and grouping of Ands.
        /// </summary>
        private Func<Signal, int> Shapes(Circuit circuit, Func<Node, Node> rename, Dictionary<string, int> numbers)
        {
            var known = new Dictionary<int, int?>();
            return Shape;

            int Number(string shape) => 2 * (numbers.TryGetValue(shape, out var number) ? number : numbers[shape] = numbers.Count);

            int And(params Signal[] operands)
            {
                var (seen, pending, leaves) = (new HashSet<Signal>(), new Stack<Signal>(operands), new SortedSet<int>());
                while (pending.TryPop(out var signal))
                {
                    if (signal.IsNegated || circuit.Gates[signal.Gate] is not { Operation: Operation.And } gate)
                    {
                        leaves.Add(Shape(signal));
                    }
                    else if (seen.Add(signal))
                    {
                        pending.Push(gate.A);
                        pending.Push(gate.B);
                    }
                }
                return Number("And " + string.Join(' ', leaves));
            }

            int Or(int a, int b) => Number($"And {Math.Min(a, b) ^ 1} {Math.Max(a, b) ^ 1}") ^ 1;

            int Shape(Signal signal)
            {
                m.Tick();
                if (known.TryAdd(signal.Gate, null))
                {
                    var gate = circuit.Gates[signal.Gate];
                    known[signal.Gate] = gate.Operation switch
                    {
                        Operation.Node or Operation.Driven => Number($"{gate.Operation} {rename(gate.Node).Index}"),
                        Operation.And => And(gate.A, gate.B),
                        Operation.Select => Or(And(gate.A, gate.B), And(!gate.A, gate.C)),
                        Operation.Held => Number($"Held {Shape(gate.A)} {gate.Steps}"),
                        _ => Number($"{gate.Operation} {string.Join(' ', Enumerable.Range(0, gate.Arity).Select(operand => Shape(gate[operand])))}"),
                    };
                }
                return (known[signal.Gate] ?? throw law.UnnamedLoop(circuit)) ^ (signal.IsNegated ? 1 : 0);
            }
        }

        private static Value Fold(ReadOnlySpan<Value> values, Func<Value, Value, Value> join, Value unit) => values.Length switch
        {
            0 => unit,
            1 => values[0],
            var count => join(Fold(values[..(count / 2)], join, unit), Fold(values[(count / 2)..], join, unit)),
        };

        private Theorem Rewrite(Theorem premise, Circuit circuit, Converter<Fact, Fact> change) =>
            Conclude(circuit, Array.ConvertAll(premise.Antecedent, change), Array.ConvertAll(premise.Consequent, change), premise);

        private Theorem Conclude(Circuit circuit, Fact[] antecedent, Fact[] consequent, params Theorem[] premises) =>
            new(circuit, antecedent, consequent, law.Step(circuit, consequent, premises));
    }
}
