using Fl.Circuits;
using Fl.Logic;

namespace Fl.Simulation.Engine;

/// <summary>Gathers the bits that a consequent compares at one time into words, as a hint for algebra.</summary>
internal sealed class ComparedWords(Problem problem)
{
    private const int MostWords = 64;

    private readonly List<(Node Node, Formula Actual, Formula Expected)> bits = [];
    private readonly List<WordPair> words = [];
    private Dictionary<int, List<int>>? entriesByNode;

    public void Add(Node node, DualRail actual, DualRail expected)
    {
        if (actual.IsBinary && expected.IsBinary && !(actual.IsScalar && expected.IsScalar))
        {
            bits.Add((node, actual.High, expected.High));
        }
    }

    /// <summary>Ends a step. The words are the bits that share the stem of their names, and all the bits together.</summary>
    public void EndStep(bool keeps)
    {
        if (keeps && bits.Count > 0 && words.Count < MostWords)
        {
            var buses = bits.GroupBy(bit => StemOf(bit.Node)).Select(bus => bus.ToList()).ToList();
            foreach (var bus in buses.Count > 1 ? buses.Where(bus => bus.Count > 1).Take(MostWords).Append(bits) : buses)
            {
                words.Add(new WordPair([.. bus.Select(bit => bit.Actual)], [.. bus.Select(bit => bit.Expected)]));
            }
        }
        bits.Clear();
    }

    /// <summary>A copy, since the prover moves the formulas of what it is given.</summary>
    public List<WordPair> Copy() => words.ConvertAll(word => new WordPair([.. word.Left], [.. word.Right]));

    public void VisitFormulas(FormulaVisitor visitor)
    {
        for (var i = 0; i < bits.Count; i++)
        {
            bits[i] = (bits[i].Node, visitor.Visit(bits[i].Actual), visitor.Visit(bits[i].Expected));
        }
        foreach (var word in words)
        {
            visitor.Visit(word.Left);
            visitor.Visit(word.Right);
        }
    }

    private string StemOf(Node node)
    {
        entriesByNode ??= Entry.IndicesByNode(problem.Consequent);
        var name = problem.Consequent[entriesByNode[node.Index][0]].Name ?? "";
        return name.TrimEnd(']', '>', ')').TrimEnd('0', '1', '2', '3', '4', '5', '6', '7', '8', '9');
    }
}
