using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Fl.Circuits.Tests;

/// <summary>Random hierarchical decks flatten to the transistors that ngspice lists, on the same nets and as wide.</summary>
public class NgspiceTests
{
    [Test]
    public void RandomDecksExpandAsInNgspice()
    {
        var (runs, compared) = (Math.Max(10, Mutator.Runs(600) / 15), 0);
        for (var seed = 0; seed < runs; seed++)
        {
            var deck = Deck(new Random(seed));
            using var netlists = new Netlists().With("d.cir", deck);
            var circuit = netlists.Load("d.cir");

            // There we follow HSPICE, and say so.
            if (netlists.Warnings.Exists(warning => warning.Message.Contains("ngspice would")))
            {
                continue;
            }
            var nodes = circuit.AllNames.DistinctBy(name => name.ToLowerInvariant()).ToDictionary(name => name.ToLowerInvariant().Replace('/', '.'), circuit.Find);
            var expected = Regex.Matches(OutsideProgram.Run("ngspice", "-n", "-b", netlists.Folder["d.cir"]), @"(?m)^ *\d+ : m\S* (\S+) (\S+) (\S+) \S+ (\S+) (.*)").Select(card =>
            {
                double Value(string name) => Regex.Matches(card.Groups[5].Value, $@"\b{name}= *([\d.e+-]+)").Select(found => double.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture)).LastOrDefault(1);
                var (drain, gate, source) = (nodes[card.Groups[1].Value], nodes[card.Groups[2].Value], nodes[card.Groups[3].Value]);
                return (Ends: Ends(gate, source, drain, card.Groups[4].Value == "up"), Conductance: Value("w") * Value("m") / Value("l") / (card.Groups[4].Value == "up" ? 2 : 1));
            }).Where(device => device.Ends.Low != device.Ends.High).ToLookup(device => device.Ends, device => device.Conductance);
            var actual = circuit.Parts.Network!.Transistors.Where(device => device.Source != device.Drain)
                .ToLookup(device => Ends(device.Gate, device.Source, device.Drain, device.Channel == Channel.P), device => (double)device.Conductance);
            Assert.That(actual.Select(group => group.Key), Is.EquivalentTo(expected.Select(group => group.Key)), deck);
            Assert.That(expected.Select(group => actual[group.Key].Sum()), Is.EqualTo(expected.Select(group => group.Sum())).Within(0.01).Percent, deck);
            compared++;
        }
        TestContext.Out.WriteLine($"{compared} of {runs} decks compared");
        Assert.That(compared, Is.GreaterThan(runs / 2));
    }

    private static (int Gate, int Low, int High, bool IsP) Ends(Node gate, Node one, Node other, bool isP) => (gate.Index, Math.Min(one.Index, other.Index), Math.Max(one.Index, other.Index), isP);

    private static string Deck(Random random)
    {
        string Pick(params string[] choices) => choices[random.Next(choices.Length)];
        string AnyCase(string word) => Pick(word, word, word.ToUpperInvariant());
        string Term(string[] names, int depth) => random.Next(depth > 0 ? 8 : 3) switch
        {
            0 => Pick("2", "1.5", "3000m", ".002k", "25e-1", "2e-6meg"),
            1 or 2 => AnyCase(Pick(names)),
            3 => $"{Term(names, depth - 1)} + {Term(names, depth - 1)}",
            4 => $"{Term(names, 0)}/{Term(names, 0)}*{Term(names, 0)}",
            5 => $"{Pick("min", "max")}({Term(names, depth - 1)},{Term(names, depth - 1)})",
            6 => $"{Term(names, 0)}{Pick("**", "^")}0.5{Pick("", "**2")}",
            _ => $"sqrt({Term(names, depth - 1)})",
        };
        string Value(params string[] names) => Term(names, 1) is var term && random.Next(2) == 0 ? $"{{{term}}}" : $"'{term}'";
        string Gap() => Pick(" ", " ", "\t", "\n+ ", " $ w=9\n* note\n+ ", " ; m=9\n+ ", " // l=9\n+ ");
        var (deck, declared) = (new StringBuilder("A title\n.global Rail\n.model up pmos\n.model down nmos\n"), new List<string[]>());
        for (var level = 0; level < 4; level++)
        {
            string[] own = level == 3 ? [] : [.. new[] { "p", "q", "m" }.Where(_ => random.Next(2) == 0), $"k{level}"];
            string[] nets = ["a", "b", "c", "n1", "n2", "rail", "0"], visible = ["p", "q", "r", .. own];
            deck.Append(level == 3 ? "" : $".subckt cell{level} a b c {Pick("", "params: ")}{string.Join(' ', own.Select(name => $"{name}={Pick("2", "3", "{r+1}")}"))}\n{Pick("", $".param r={level + 2}\n")}");
            for (var card = 0; card < 4; card++)
            {
                var joined = string.Concat(random.GetItems(nets, 3).Select(net => AnyCase(net) + Gap()));
                if (level > 0 && card > 0 && random.Next(level) is var called)
                {
                    // Against its manual, ngspice 39 neither multiplies one m by another nor hands it down, so only leaves get one.
                    var arguments = declared[called].Where(name => name != "m" && random.Next(2) == 0).Select(name => $"{Gap()}{name}={Value(name[0] == 'k' ? "r" : name, "g", "g", "g")}");
                    deck.Append($"X{card} {joined}{AnyCase($"cell{called}")}{string.Concat(arguments)}{(called == 0 ? Pick("", " m=2") : "")}\n");
                    continue;
                }
                deck.Append($"M{card} {joined}0 {AnyCase(Pick("up", "down"))} W{Pick("=", " = ")}{Value(visible)}{Gap()}l={Value(visible)}{(level > 0 ? Pick("", " m=3") : "")}\n");
            }
            deck.Append(level == 3 ? "" : ".ends\n");
            declared.Add(own);
        }
        return deck.Append($".param g=3 p=7 q={{p-3}}\n.param r={Value("q")}\n.control\nlisting expand\nquit 0\n.endc\n.end\n").ToString();
    }
}
