using System.Collections.Immutable;
using Fl.Compiler.Core;
using Fl.Compiler.Syntax;

namespace Fl.Compiler.Types;

/// <summary>A top-level name. Its meaning is a <see cref="Definition"/>, a <see cref="Builtin"/>, a <see cref="Constructor"/> or a bool.</summary>
internal sealed record Symbol(string Name, FlType Type, object Meaning, string Documentation = "")
{
    /// <summary>Stands in for a declaration that has an error. It fits every use, so that the error is reported once.</summary>
    public static Symbol Broken(string name) => new(name, new TypeVariable(), DBNull.Value);

    public bool IsBroken => Meaning is DBNull;
}

/// <param name="Siblings">How many constructors its type has.</param>
internal sealed record Constructor(long Word, int Fields, int Siblings);

/// <summary>A function that the top level prints values of a type with.</summary>
internal sealed record Printer(FlType Type, Definition Function);

/// <summary>All that earlier statements have declared. A type's entry is a <see cref="TypeName"/> or an <see cref="AbbreviatedType"/>.</summary>
internal sealed record Scope(
    ImmutableDictionary<string, Symbol> Values,
    ImmutableDictionary<string, object> Types,
    ImmutableDictionary<string, Fixity> Fixities,
    ImmutableList<Printer> Printers)
{
    public static Scope Empty { get; } = new([], [], [], []);

    public Scope With(IEnumerable<Symbol> symbols) =>
        this with { Values = Values.SetItems(symbols.Select(symbol => KeyValuePair.Create(symbol.Name, symbol))) };

    public Scope With(Scope later) =>
        new(Values.SetItems(later.Values), Types.SetItems(later.Types), Fixities.SetItems(later.Fixities), Printers.AddRange(later.Printers));
}
