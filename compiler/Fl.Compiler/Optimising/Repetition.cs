using Fl.Compiler.Core;

namespace Fl.Compiler.Optimising;

/// <summary>Finds the functions that no loop can reach. Faster code for those would cost the JIT more than it saved.</summary>
internal static class Repetition
{
    public static void MarkCold(IEnumerable<Definition> statements)
    {
        var (seen, repeated) = (new HashSet<Definition>(), new HashSet<Definition>());
        var pending = new Stack<Definition>(statements);
        while (pending.TryPop(out var definition))
        {
            definition.IsCold = !repeated.Contains(definition);
            Visit(definition.Arity > 0 ? ((Lambda)definition.Source).Body : definition.Source, !definition.IsCold);
        }

        void Visit(Term term, bool isInLoop)
        {
            if (term is Apply { Callee: { } callee } call && call.Arguments.Length >= callee.Arity)
            {
                Reach(callee, isInLoop);
                Array.ForEach(call.Arguments, argument => Visit(argument, isInLoop));
            }
            else if (term is Global value)
            {
                Reach(value.Definition, isInLoop: true);
            }
            else if (!term.IsAtom)
            {
                Array.ForEach(term.Children, child => Visit(child, isInLoop || term is Lambda));
            }
        }

        // A library is shared between compilations, and a value is computed once wherever it is used.
        void Reach(Definition definition, bool isInLoop)
        {
            var repeats = definition.Arity > 0 && (isInLoop || definition.IsRecursive);
            if (definition.Site is not null && (seen.Add(definition) | (repeats && repeated.Add(definition))))
            {
                pending.Push(definition);
            }
        }
    }
}
