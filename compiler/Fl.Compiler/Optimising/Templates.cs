using System.Numerics;
using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Optimising;

/// <summary>Turns a large structure that is nearly constant into data with holes, which costs Roslyn and the JIT nothing.</summary>
internal sealed class Templates(StandardLibrary library)
{
    private const int Smallest = 400;
    private const int LeastPartsPerHole = 4;

    private readonly List<Term> holes = [];
    private readonly Dictionary<object, Term> marks = [];

    public static Term Extract(Term term, StandardLibrary library) => term.Size < Smallest ? term
        : term is Construct ? new Templates(library).Fill(term) : term.Map(child => Extract(child, library));

    private Term Fill(Term structure)
    {
        var template = Punch(structure);
        Term Fillings() => Enumerable.Reverse(holes).Aggregate(Term.Nil, (rest, hole) => new Construct(Words.Cons, [Extract(hole, library), rest]));
        return holes.Count * LeastPartsPerHole > structure.Size ? structure : library.Call("fill", null, template, Fillings());
    }

    private Term Punch(Term part)
    {
        if (part.IsConstant || part is Construct)
        {
            return part.Map(Punch);
        }
        var key = (part as Local)?.Var ?? (part as Global)?.Definition ?? (object)part;
        if (marks.TryAdd(key, new Construct(Words.Hole, [new Literal((BigInteger)holes.Count)])))
        {
            holes.Add(part);
        }
        return marks[key];
    }
}
