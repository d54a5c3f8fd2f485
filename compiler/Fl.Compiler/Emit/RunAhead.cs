using Fl.Compiler.Core;
using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Emit;

/// <summary>
/// A function that builds a list or a tree around calls of itself takes some more steps at once, while they are cheap,
/// and leaves a thunk only where it has to stop. That saves entering and overwriting a thunk for each cell.
/// </summary>
internal sealed class RunAhead(Definition definition, Routine routine)
{
    // These bound the work that is wasted if only the first cell is needed. A step into a tree is likely to miss
    // the processor's cache, whereas the steps that are put off are later taken together, one subtree at a time.
    private const int ListSteps = 32, TreeSteps = 16;

    public int MostSteps { get; private set; } = ListSteps;

    public string Method => routine.Method + "A";

    /// <summary>The recursive calls that run ahead, each with the number of calls that share the steps that are left.</summary>
    public Dictionary<Term, int> Calls { get; } = [];

    public static RunAhead? Of(Definition definition, Routine routine)
    {
        var ahead = new RunAhead(definition, routine);
        foreach (var cell in CheapLeaves(routine.Body).OfType<Construct>())
        {
            var calls = ahead.CallsIn(cell).ToList();
            ahead.MostSteps = calls.Count > 0 && cell.Word != Words.Cons ? TreeSteps : ahead.MostSteps;
            calls.ForEach(call => ahead.Calls[call] = calls.Count);
        }
        return ahead.Calls.Count > 0 ? ahead : null;
    }

    public void WriteBody(MethodWriter code, Allocations heap)
    {
        var parameters = Array.ConvertAll(routine.Parameters, parameter => code[parameter]);
        var speculation = new Speculation(code, heap);
        code.Line("again:");
        speculation.GiveUp("--steps < 0");
        code.Block("", () => speculation.Write(routine.Body, leaf =>
        {
            if (IsCheapCall(leaf))
            {
                code.Loop(parameters, Array.ConvertAll(((Apply)leaf).Arguments, heap.Boxed));
            }
            else
            {
                code.Line($"return {speculation.Lazily(leaf)};");
            }
        }));
        code.Line($"{speculation.Label}: ;");
        var own = Array.ConvertAll(routine.Parameters, Term (parameter) => new Local(parameter));
        code.Line($"return {heap.Boxed(new Apply(new Global(definition), own, null))};");
    }

    private static IEnumerable<Term> CheapLeaves(Term term) => term switch
    {
        Let let when !let.IsStrict || Speculation.IsCheap(let.Value) => CheapLeaves(let.Body),
        If or Match when Speculation.IsCheap(term.Children[0]) => term.Children[1..].SelectMany(CheapLeaves),
        _ => [term],
    };

    private IEnumerable<Term> CallsIn(Term field) =>
        IsCheapCall(field) ? [field] : field is Construct { IsConstant: false } ? field.Children.SelectMany(CallsIn) : [];

    private static bool IsCheap(Term argument) => argument.IsAtom || argument is Construct || Speculation.IsWorthGuessing(argument);

    private bool IsCheapCall(Term term) => term is Apply call && call.Callee == definition && Array.TrueForAll(call.Arguments, IsCheap);
}
