using System.Numerics;
using Fl.Compiler.Core;

namespace Fl.Compiler.Optimising;

/// <summary>What can be told of a term's result from its shape.</summary>
internal static class Results
{
    /// <summary>The subterms in tail position.</summary>
    public static List<Term> Leaves(Term term)
    {
        var leaves = new List<Term>();
        Add(term);
        return leaves;

        void Add(Term part)
        {
            Term[] tails = part switch { Let or LetRec => [part.Children[^1]], If or Match => part.Children[1..], _ => [] };
            Array.ForEach(tails, Add);
            if (tails.Length == 0)
            {
                leaves.Add(part);
            }
        }
    }

    /// <summary>Whether it gives T or F, and never a symbolic Boolean.</summary>
    public static bool IsScalar(Term term, Func<Definition, Routine> routineOf) => term switch
    {
        Literal { Value: bool } or Primitive { Builtin.Result: Form.Bool } => true,
        Primitive { Builtin.Name: "NOT" or "XOR" or "bool_equal" } or If => Array.TrueForAll(term.Children, child => IsScalar(child, routineOf)),
        Let or LetRec => IsScalar(term.Children[^1], routineOf),
        Match match => match.Arms.All(arm => Fails(arm.Body) || IsScalar(arm.Body, routineOf)) && !match.Arms.All(arm => Fails(arm.Body)),
        Apply { Callee.Arity: > 0 } call => routineOf(call.Callee).IsScalar,
        _ => false,
    };

    public static bool IsInteger(Term leaf) => leaf is Literal { Value: BigInteger } or Primitive { Builtin.Result: Form.Integer };

    public static bool IsTruth(Term leaf) => leaf is Literal { Value: bool } or Primitive { Builtin.Result: Form.Bool };

    public static bool Fails(Term term) => term is Primitive { Builtin.Name: "error" };
}
