namespace Fl.Circuits.Vhdl;

/// <summary>An index, which is a range of one, or a slice.</summary>
internal sealed record Range(Word Left, Word? Direction, Word Right);

internal abstract record Expression(int Offset);

internal sealed record Name(Word Word, Range? Range, Word? Attribute) : Expression(Word.Offset);

/// <summary>A character, a string or a bit string, with its quotes.</summary>
internal sealed record Literal(Word Word) : Expression(Word.Offset);

/// <summary><c>(others => bit)</c>, as wide as its target.</summary>
internal sealed record Fill(Expression Bit) : Expression(Bit.Offset);

internal sealed record Negation(Expression Operand) : Expression(Operand.Offset);

internal sealed record Link(Word Operator, Expression Operand);

/// <summary>Operands joined by operators of one level.</summary>
internal sealed record Chain(Expression First, Link[] Rest) : Expression(First.Offset);

internal sealed record Time(Word Amount, Word Unit);

/// <summary>A value with the condition or the choices that select it. A null choice is <c>others</c>.</summary>
internal sealed record Branch(Expression Value, Time? After, Expression? Condition, Expression?[] Choices);

internal abstract record Statement;

internal sealed record Assignment(Name Target, bool IsGuarded, Expression? Selector, Branch[] Branches) : Statement;

internal sealed record Block(Expression? Guard, Statement[] Body) : Statement;

internal sealed record Assertion(int Offset, Word? Severity) : Statement;

/// <summary>One entry of a port map. By position it has no second part; by name, a null actual is <c>open</c>.</summary>
internal sealed record Association(Expression? Formal, Expression? Actual);

internal sealed record Instantiation(Word Label, Word Component, Association[] Associations) : Statement;

internal abstract record Declaration;

/// <summary>Ports, signals or constants. The mode is a port's direction, or the word <c>signal</c> or <c>constant</c>.</summary>
internal sealed record Objects(Word[] Names, string Mode, Word Type, Range? Range, Word? Kind, Expression? Value) : Declaration;

/// <summary>An entity, or a component, which has the same parts.</summary>
internal sealed record Interface(Word Name, Objects[] Ports) : Declaration;

internal sealed record Architecture(Word Entity, Declaration[] Declarations, Statement[] Body) : Declaration;
