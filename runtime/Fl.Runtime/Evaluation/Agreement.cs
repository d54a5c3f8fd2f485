using Fl.Logic;
using static Fl.Runtime.Evaluation.BooleanStore;

namespace Fl.Runtime.Evaluation;

/// <summary>
/// The condition under which many pairs of Booleans are equal. Only the whole is proved true, never a pair alone,
/// since algebra can settle a word where no method can settle one of its bits.
/// </summary>
internal sealed class Agreement(BooleanStore store)
{
    private readonly List<Value> left = [], right = [];

    /// <summary>It is not F unless it says so, but it may be T.</summary>
    private Value all = Value.True;

    public bool IsImpossible => all.Word == Words.False;

    public void Add(Value a, Value b)
    {
        left.Add(a);
        right.Add(b);
        var same = store.Hold(store.Prover.Ite(FormulaOf(a), FormulaOf(b), !FormulaOf(b)));
        all = store.Hold(store.Prover.Ite(FormulaOf(all), FormulaOf(same), Formula.False));
        all = store.Prover.IsFalse(FormulaOf(all)) ? Value.False : all;
    }

    public Value Result() => store.Decide(all, [new WordPair([.. left.Select(FormulaOf)], [.. right.Select(FormulaOf)])]);
}
