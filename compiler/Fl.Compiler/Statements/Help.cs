using Fl.Compiler.Libraries;
using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using Fl.Diagnostics;

namespace Fl.Compiler.Statements;

/// <summary>Describes names, for the top level and for the reference page alike.</summary>
internal static class Help
{
    public static string Overview(StandardLibrary library) => $"""
        End each statement with ";".
          EXPRESSION;                     prints its value
          let NAME ARGUMENT... = BODY;    declares a name; letrec lets the body use it
          load "FILE";                    reads a file, or one of {string.Join(", ", library.Loadable)}
          install_print_function NAME;    prints the values of a type with that function
          help NAME;                      gives a name's type, fixity and description
          print_all_fns;                  lists the names in scope
          quit;                           ends the session

        """;

    public static string About(string name, Scope scope, StandardLibrary library, Location place)
    {
        var home = scope.Values.ContainsKey(name) ? null
            : library.Exporting(name) ?? throw Messages.Undefined(place, name, false, false, null, scope.Values.Keys);
        var owner = home is null ? scope : library.Libraries[home];
        var symbol = owner.Values[name];
        string[] details = [FixityOf(name, owner), symbol.Documentation, home is null || owner == library.Fallback ? "" : $"It needs load \"{home}\";"];
        return $"{name} :: {new TypePrinter().Plain(symbol.Type)}\n{string.Concat(details.Where(line => line.Length > 0).Select(line => $"  {line}\n"))}";
    }

    public static string Listing(IEnumerable<Symbol> symbols) =>
        string.Concat(symbols.Select(symbol => $"{symbol.Name}::{new TypePrinter().Bracketed(symbol.Type)}\n"));

    /// <summary>The Markdown page of every built-in and library name.</summary>
    public static string ReferencePage(StandardLibrary library)
    {
        const string Opening = "# Built-ins and libraries\n\nThe built-ins and `default.fl` are always in scope. "
            + "The others need `load`, which binds that library's own names and fixities only. "
            + "`help NAME;` gives the same text. `flc reference` writes this page from the libraries' comments.\n";
        var names = library.Loadable.OrderBy(name => name != StandardLibrary.Default).Prepend(StandardLibrary.BuiltIn);
        return Opening + string.Concat(names.Select(name => Section(name, library.Libraries[name])));
    }

    private static string Section(string title, Scope scope)
    {
        var symbols = scope.Values.Values.OrderBy(symbol => symbol.Name, StringComparer.OrdinalIgnoreCase);
        var rows = symbols.ThenBy(symbol => symbol.Name, StringComparer.Ordinal).Select(symbol => Row(symbol, scope));
        return $"\n## {title}\n\n| Name | Type | Meaning |\n|---|---|---|\n" + string.Concat(rows);
    }

    private static string Row(Symbol symbol, Scope scope) =>
        $"| {Cell($"`{symbol.Name}` {FixityOf(symbol.Name, scope)}")} | `{new TypePrinter().Plain(symbol.Type)}` | {Cell(symbol.Documentation)} |\n";

    private static string Cell(string text) => text.Replace("|", "\\|").Trim();

    private static string FixityOf(string name, Scope scope) =>
        scope.Fixities.GetValueOrDefault(name) is Fixity { Keyword: not "nonfix" } fixity ? fixity.ToString() : "";
}
