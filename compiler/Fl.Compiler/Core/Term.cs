using System.Numerics;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Core;

/// <summary>A local variable. Each is bound in one place only, so its identity is its scope.</summary>
internal sealed class Var(string name)
{
    public string Name { get; } = name;
}

/// <summary>The core language. Terms are compared by identity.</summary>
internal abstract class Term
{
    private Var[]? free;
    private int size;

    public static Term Unit { get; } = new Construct(Words.Unit, []);

    public static Term Nil { get; } = new Construct(Words.Nil, []);

    public static Term True { get; } = new Literal(true);

    public static Term False { get; } = new Literal(false);

    /// <summary>The direct subterms, in the order of the text.</summary>
    public virtual Term[] Children => [];

    /// <summary>The variables that it binds for any of its children.</summary>
    public virtual Var[] Binders => [];

    /// <summary>Whether it is data with no variable in it, which is built once and shared.</summary>
    public virtual bool IsConstant => false;

    /// <summary>Whether it can be copied with no loss of sharing.</summary>
    public bool IsAtom => IsConstant || this is Local or Global;

    /// <summary>The free variables, in the order of first use.</summary>
    public Var[] Free => free ??= this is Local local ? [local.Var] : IsConstant ? [] : FindFree();

    public int Size => size > 0 ? size : size = IsConstant ? 1 : 1 + Children.Sum(child => child.Size);

    /// <summary>The same form around other children.</summary>
    public virtual Term With(Term[] children) => this;

    public Term Map(Func<Term, Term> change) => IsAtom ? this : With(Array.ConvertAll(Children, child => change(child)));

    /// <summary>This term and all below it, but for the insides of constants.</summary>
    public IEnumerable<Term> Descendants()
    {
        var pending = new Stack<Term>([this]);
        while (pending.TryPop(out var term))
        {
            yield return term;
            var children = term.IsAtom ? [] : term.Children;
            for (var i = children.Length - 1; i >= 0; i--)
            {
                pending.Push(children[i]);
            }
        }
    }

    public static Term Pair(Term first, Term second) => new Construct(Words.Pair, [first, second]);

    public static Term Tuple(ReadOnlySpan<Term> items) => items.Length == 1 ? items[0] : Pair(items[0], Tuple(items[1..]));

    private Var[] FindFree()
    {
        var binders = Binders;
        var found = Array.FindAll(Array.ConvertAll(Children, child => child.Free), variables => variables.Length > 0);
        return found.Length == 0 ? [] : found.Length == 1 && binders.Length == 0 ? found[0] : [.. found.SelectMany(variables => variables).Except(binders)];
    }
}

internal sealed class Local(Var variable) : Term
{
    public Var Var { get; } = variable;
}

internal sealed class Global(Definition definition) : Term
{
    public Definition Definition { get; } = definition;
}

/// <summary>A <see cref="BigInteger"/>, a string or a bool.</summary>
internal sealed class Literal(object value) : Term
{
    public object Value { get; } = value;

    public override bool IsConstant => true;
}

/// <summary>A constructor with at most two fields, which stay unevaluated.</summary>
internal sealed class Construct(long word, Term[] fields) : Term
{
    public long Word { get; } = word;

    public override Term[] Children { get; } = fields;

    public override bool IsConstant { get; } = Array.TrueForAll(fields, item => item.IsConstant);

    /// <summary>A constructor with any number of fields. Those after the first go in a tuple if there are more than two.</summary>
    public static Construct Of(long word, Term[] fields) => new(word, fields.Length > 2 ? [fields[0], Tuple(fields.AsSpan(1))] : fields);

    public override Term With(Term[] children) => new Construct(Word, children);
}

internal sealed class Lambda(Var[] parameters, Term body, Site? site) : Term
{
    public Term Body { get; } = body;

    public Site? Site { get; } = site;

    public override Var[] Binders { get; } = parameters;

    public override Term[] Children => [Body];

    public override Term With(Term[] children) => new Lambda(Binders, children[0], Site);
}

internal sealed class Apply(Term function, Term[] arguments, Site? site) : Term
{
    public Term Function { get; } = function;

    public Term[] Arguments { get; } = arguments;

    public Site? Site { get; } = site;

    public Definition? Callee => (Function as Global)?.Definition;

    public override Term[] Children => [Function, .. Arguments];

    public static Term Of(Term function, Term[] arguments, Site? site) => arguments.Length == 0 ? function : new Apply(function, arguments, site);

    public override Term With(Term[] children) => new Apply(children[0], children[1..], Site);
}

/// <summary>A built-in with all its arguments.</summary>
internal sealed class Primitive(Builtin builtin, Term[] arguments, Site? site) : Term
{
    public Builtin Builtin { get; } = builtin;

    public Site? Site { get; } = site;

    public override Term[] Children { get; } = arguments;

    public override Term With(Term[] children) => new Primitive(Builtin, children, Site);
}

/// <summary>Binds a variable. A strict binding evaluates its value before the body.</summary>
internal sealed class Let(Var variable, Term value, Term body, bool isStrict = false) : Term
{
    public Var Var { get; } = variable;

    public Term Value { get; } = value;

    public Term Body { get; } = body;

    public bool IsStrict { get; } = isStrict;

    public override Var[] Binders => [Var];

    public override Term[] Children => [Value, Body];

    public override Term With(Term[] children) => new Let(Var, children[0], children[1], IsStrict);
}

internal sealed class LetRec(Var[] variables, Term[] values, Term body) : Term
{
    public Term[] Values { get; } = values;

    public Term Body { get; } = body;

    public override Var[] Binders { get; } = variables;

    public override Term[] Children => [.. Values, Body];

    public override Term With(Term[] children) => new LetRec(Binders, children[..^1], children[^1]);
}

/// <summary>A conditional. A symbolic condition evaluates both branches, in order, and merges them. AND and OR are conditionals too.</summary>
internal sealed class If(Term condition, Term then, Term otherwise, Site? site) : Term
{
    public Term Condition { get; } = condition;

    public Term Then { get; } = then;

    public Term Else { get; } = otherwise;

    public Site? Site { get; } = site;

    /// <summary>Whether := is in scope, and must be told when both branches are being evaluated.</summary>
    public bool GuardsCells { get; init; }

    public override Term[] Children => [Condition, Then, Else];

    public override Term With(Term[] children) => At(Site, children[0], children[1], children[2]);

    public If At(Site? place, Term test, Term first, Term second) => new(test, first, second, place) { GuardsCells = GuardsCells };
}

/// <param name="Word">The constructor, or null for any other.</param>
internal sealed record Arm(long? Word, Var[] Fields, Term Body);

/// <summary>Evaluates the subject and takes the arm of its constructor. The arms cover every case.</summary>
internal sealed class Match(Term subject, Arm[] arms) : Term
{
    public Term Subject { get; } = subject;

    public Arm[] Arms { get; } = arms;

    public override Var[] Binders => [.. Arms.SelectMany(arm => arm.Fields)];

    public override Term[] Children => [Subject, .. Arms.Select(arm => arm.Body)];

    public override Term With(Term[] children) => new Match(children[0], [.. Arms.Select((arm, i) => arm with { Body = children[i + 1] })]);
}
