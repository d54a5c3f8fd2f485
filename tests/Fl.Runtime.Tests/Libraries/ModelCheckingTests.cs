namespace Fl.Runtime.Tests;

public class ModelCheckingTests
{
    private const int States = 8;

    private const string Preamble = """
        load "ctl.fl"; load "arithm.fl";
        let names = ["a", "b", "c"];
        let set states = exists (\n. map variable names equal num2bv 3 n) states;
        let machine successors = make_model names (set [0])
            (exists (\(n, nexts). set [n] AND exists (\k. map next_variable names equal num2bv 3 k) nexts) (zip (0 upto 7) successors));
        let members states = filter (\n. NOT ((states AND set [n]) == F)) (0 upto 7);
        let numbered (stem, cycle) = (flat (map members stem), flat (map members cycle));

        """;

    [Test]
    public void Satisfying_states_agree_with_a_search_of_random_graphs()
    {
        var random = new Random(14);
        var cases = Enumerable.Range(0, 60).Select(_ => Graph(random)).Select(graph => (Graph: graph, Property: Property(random, graph, 3))).ToList();
        var lines = Lines(string.Concat(cases.Select(test => $"members (satisfying {Machine(test.Graph)} {test.Property.Text});\n")));
        Assert.That(lines, Is.EqualTo(cases.Select(test => List(Reach(test.Graph, [0], _ => true).Where(test.Property.Holds).Order()))));
    }

    [Test]
    public void A_counterexample_is_a_path_that_breaks_the_property()
    {
        var random = new Random(15);
        var cases = Enumerable.Range(0, 60).Select(_ => (Graph: Graph(random), Asks: Subset(random), Served: Subset(random))).ToList();
        var lines = Lines(string.Concat(cases.Select(test =>
            $"numbered (counterexample {Machine(test.Graph)} (AG (Implies (Holds (set {List(test.Asks)})) (AF (Holds (set {List(test.Served)}))))));\n")));
        var failures = cases.Zip(lines).Where(pair => pair.Second != "([],[])").ToList();
        Assert.That(failures, Has.Count.InRange(10, 50));
        foreach (var ((graph, asks, served), line) in failures)
        {
            var parts = line.Split("],[").Select(part => part.Where(char.IsDigit).Select(digit => digit - '0').ToArray()).ToArray();
            int[] path = [.. parts[0], .. parts[1], .. parts[1]];
            Assert.That(path[0] == 0 && parts[1].Length > 0 && path.Zip(path.Skip(1)).All(step => graph[step.First].Contains(step.Second)), line);
            Assert.That(Enumerable.Range(0, parts[0].Length + 1).Any(at => asks.Contains(path[at]) && !path[at..].Intersect(served).Any()), line);
        }
    }

    [Test]
    public void A_model_in_which_properties_would_hold_vacuously_is_refused() => Assert.That(Lines("""
        let refused x = (x seq F) catch T;
        [refused (make_model names F T), refused (machine [[1], [], [], [], [], [], [], []]), refused (make_model names T (variable "stray")),
         refused (satisfies (make_model names T T) (Holds (variable "stray"))), refused (machine [[0], [], [], [], [], [], [], []])];
        """), Is.EqualTo(new[] { "[T,T,T,T,F]" }));

    [Test]
    public void A_netlist_model_needs_all_of_the_state() => Assert.That(Lines("""
        load "EXE.fl";
        let ckt = make_fsm (Output ("p", Not (Val "q")) |_| Output ("q", Val "p") |_| Initially ("p", One) |_| Initially ("q", One));
        (circuit_model "" ckt ["p"] [] seq F) catch T;
        satisfies (circuit_model "" ckt ["p", "q"] []) (AX (Holds (variable "q" AND NOT (variable "p"))));
        """), Is.EqualTo(new[] { "T", "T" }));

    [TestCase("re", "[(T,\"ck\",F,0,1), (T,\"ck\",T,1,2)]", "\"rises\"")]
    [TestCase("fe", "[(T,\"ck\",F,0,1), (T,\"ck\",T,1,2)]", "\"refused\"")]
    [TestCase("fe", "[(T,\"ck\",T,0,1), (T,\"ck\",F,1,2)]", "\"rises\"")]
    [TestCase("re", "[]", "\"refused\"")]
    public void A_netlist_model_loses_no_clock_edge(string edge, string clock, string wanted)
    {
        using var folder = new ScratchFolder();
        folder.Write("c.blif", $".model c\n.inputs ck a\n.outputs n\n.latch a n {edge} ck 0\n.end\n");
        using var compilation = Outcome.Compile($"""
            load "ctl.fl";
            (satisfies (circuit_model "" (load_exe "c.blif") ["n"] {clock}) (AG (Holds (NOT (variable "n")))) == T => "never" | "rises") catch "refused";
            """, folder["spec.fl"]);
        Assert.That(Outcome.Of(compilation.Spec, new SessionOptions { SearchFolders = [folder.Path] }).Lines, Is.EqualTo(new[] { wanted }));
    }

    [TestCase("""circuit_model "r_" (blif ".inputs r_q\n.latch q q") ["q"] []""", "both an input and a register")]
    [TestCase("""circuit_values "r_" (blif ".inputs r_q\n.latch q q") ["q"] [] ["q"]""", "both an input and a register")]
    [TestCase("""circuit_model "" (blif ".inputs q'\n.latch q' q 0") ["q"] []""", "the next value of")]
    [TestCase("""in_step (make_model ["a"] T T) (make_model ["a'"] T T)""", "the next value of")]
    [TestCase("""in_step (circuit_model "" (blif ".inputs a\n.latch a q 0") ["q"] []) (circuit_model "" (blif ".inputs a\n.latch a q") ["q"] [])""", "different prefixes")]
    public void Two_things_with_one_variable_are_refused(string model, string message) => Assert.That(
        () => Lines($"""let blif text = read_circuit "" "m.blif" (text ^ "\n.end"); ({model}) seq ();"""), Throws.TypeOf<FlException>().With.Message.Contains(message));

    private static int[] Subset(Random random) => [.. Enumerable.Range(0, States).Where(_ => random.Next(2) == 0)];

    private static int[][] Graph(Random random) => [.. Enumerable.Range(0, States).Select(_ => new[] { random.Next(States), random.Next(States) })];

    private static string List<T>(IEnumerable<T> items) => $"[{string.Join(',', items)}]";

    private static string Machine(int[][] graph) => $"(machine {List(graph.Select(List))})";

    /// <summary>The states on paths from some, which go on only through those that pass.</summary>
    private static HashSet<int> Reach(int[][] graph, int[] from, Func<int, bool> passes)
    {
        var found = from.ToHashSet();
        for (var round = 0; round < States; round++)
        {
            found.UnionWith([.. found.Where(passes).SelectMany(state => graph[state])]);
        }
        return found;
    }

    private static (string Text, Func<int, bool> Holds) Property(Random random, int[][] graph, int depth)
    {
        if (depth == 0)
        {
            var states = Subset(random);
            return ($"(Holds (set {List(states)}))", states.Contains);
        }
        var (a, b) = (Property(random, graph, depth - 1), Property(random, graph, depth - 1));
        return random.Next(8) switch
        {
            0 => ($"(Either {a.Text} (Non {b.Text}))", state => a.Holds(state) || !b.Holds(state)),
            1 => ($"(EX {a.Text})", state => graph[state].Any(a.Holds)),
            2 => ($"(AX {a.Text})", state => graph[state].All(a.Holds)),
            3 => ($"(EU {a.Text} {b.Text})", state => Reach(graph, [state], a.Holds).Any(b.Holds)),
            4 => ($"(AG {a.Text})", state => Reach(graph, [state], _ => true).All(a.Holds)),
            5 => ($"(EG {a.Text})", state => Lasts(state, States)),
            6 => ($"(AF (Non {a.Text}))", state => !Lasts(state, States)),
            _ => ($"(AU {a.Text} {b.Text})", state => Until(state, States)),
        };

        bool Lasts(int state, int steps) => a.Holds(state) && (steps == 0 || graph[state].Any(next => Lasts(next, steps - 1)));

        bool Until(int state, int steps) => b.Holds(state) || (steps > 0 && a.Holds(state) && graph[state].All(next => Until(next, steps - 1)));
    }

    private static string[] Lines(string statements)
    {
        using var compilation = Outcome.Compile(Preamble + statements, "spec.fl");
        return Outcome.Of(compilation.Spec, new SessionOptions()).Lines;
    }
}
