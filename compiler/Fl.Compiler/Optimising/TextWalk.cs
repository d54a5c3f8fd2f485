using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Runtime.Evaluation;

namespace Fl.Compiler.Optimising;

/// <summary>
/// Rewrites a recursive function that is given <c>explode text</c>, so that it walks the text and no list is made. The
/// list and each of its tails become places in the text, which needs every use of them to be a match or the next call.
/// </summary>
internal sealed class TextWalk(Definition self, Lambda function, StandardLibrary library)
{
    /// <summary>The variable that holds the text, for each that now holds a place in it.</summary>
    private readonly Dictionary<Var, Var> texts = [];

    public static bool IsExploded(Term argument) => argument is Primitive { Builtin.Name: "explode" };

    /// <summary>The function with places for some of its lists, each in the text that a new variable holds.</summary>
    public Lambda Over(Dictionary<int, Var> walked)
    {
        foreach (var (index, text) in walked)
        {
            texts[function.Binders[index]] = text;
        }
        return (Lambda)function.Map(Rewrite);
    }

    public bool OnlyWalks(int index)
    {
        HashSet<Var> lists = [function.Binders[index]];
        bool IsList(Term term) => term is Local local && lists.Contains(local.Var);
        bool Walks(Term term)
        {
            switch (term)
            {
                case Match match when IsList(match.Subject):
                    lists.UnionWith(match.Arms.SelectMany(arm => arm.Fields.Skip(1)));
                    return match.Arms.Length == 2 && Array.TrueForAll(match.Arms, arm => Walks(arm.Body));
                case Apply call when call.Callee == self:
                    return call.Arguments.Length == self.Arity && IsList(call.Arguments[index]) && call.Arguments.Where((_, i) => i != index).All(Walks);
                case Local or Global:
                    return !IsList(term) && (term as Global)?.Definition != self;

                // A function that builds a list does better to run ahead.
                case Construct when term.Descendants().Any(part => (part as Global)?.Definition == self):
                    return false;
                default:
                    return term.IsAtom || Array.TrueForAll(term.Children, Walks);
            }
        }
        return Walks(function.Body);
    }

    private Term Rewrite(Term term) =>
        term is Match { Subject: Local place } match && texts.TryGetValue(place.Var, out var text) ? Step(match, text) : term.Map(Rewrite);

    private If Step(Match match, Var text)
    {
        Term Ask(string builtin) => library.Call(builtin, null, new Local(text), match.Subject);
        var end = match.Arms.First(arm => arm.Word is Words.Nil or null);
        var cell = match.Arms.First(arm => arm.Word is Words.Cons or null);
        if (cell.Fields is not [var letter, var rest])
        {
            return new If(Ask("text_ends"), Rewrite(end.Body), Rewrite(cell.Body), null);
        }
        texts[rest] = text;
        var onward = new Let(letter, Ask("letter_at"), new Let(rest, Ask("after_letter"), Rewrite(cell.Body), isStrict: true), isStrict: true);
        return new If(Ask("text_ends"), Rewrite(end.Body), onward, null);
    }
}
