using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using Fl.Diagnostics;
using static Fl.Diagnostics.DiagnosticException;

namespace Fl.Compiler;

/// <summary>The wording of every error and warning of the compiler.</summary>
internal static class Messages
{
    public static DiagnosticException PastLimit(Location? place, string what, int limit) => Limit($"{what} than the limit of {limit:N0}", place);

    public static DiagnosticException BadToken(Location place, string token) => token[0] switch
    {
        '"' or '\'' => Error("this string is not closed on its line", place,
            Spelling.FindLookalike(token) is { } found ? $"it holds {found}" : "write \\n for a line break, and join long strings with ^"),
        >= '0' and <= '9' => Error($"{token} is not a number", place),
        var letter when Spelling.DescribeLookalike(letter) is { } lookalike => Error($"this is {lookalike}", place),
        _ => Error($"the character U+{(char.IsSurrogatePair(token, 0) ? char.ConvertToUtf32(token, 0) : token[0]):X4} has no meaning in FL", place),
    };

    public static DiagnosticException Unclosed(Location place, string bracket) => Error($"this \"{bracket}\" is never closed", place);

    public static DiagnosticException Unopened(Location place, string bracket) => Error($"this \"{bracket}\" closes nothing", place);

    public static DiagnosticException Syntax(Location place, string expected, string found, bool isValuePattern)
    {
        var hint = isValuePattern ? "let names one value or function; to take a value apart, write val (a, b) = e in ..."
            : expected == "\"|\"" ? "a conditional needs both branches: condition => then | else; a implies b is NOT a OR b"
            : expected == "\"::\"" ? "braces only state a type, as in {x::int}; join bit vectors with @, and write a list as [a, b]"
            : found == "\"::\"" ? "a list is built with one colon, x : rest, and a type is stated in braces, {x::int}"
            : found == "\".\"" ? "a dot only follows the parameters of \\, ! or ?; there are no fields, methods or composition"
            : found == "\"|\"" ? "\"|\" belongs in a conditional, after \"=>\"; disjunction is OR, and clauses are joined by /\\"
            : null;
        return Error($"expected {expected}, but found {found}", place, hint);
    }

    public static string MissingSemicolon(int line) => $"is a \";\" missing at the end of line {line}?";

    public static DiagnosticException MissingOperand(Location place, string name) =>
        Error($"\"{name}\" is infix, and has nothing on its right", place, $"to pass it as a value, write ({name})");

    public static DiagnosticException InfixDefinition(Location place, string name) =>
        Error("an operator is defined with its name first", place, $"write let {name} a b = ...; and then infix 5 {name};");

    public static DiagnosticException BadFormat(Location place, string part) =>
        Error($"\"{part}\" means nothing in a format", place, "there are %d, %x, %X, %o, %b, %s and %B, with a width as in %04x or %-8s; %% is a percent sign");

    public static DiagnosticException BadLevel(Location place) => Error("a precedence is a number from 1 to 9", place);

    public static DiagnosticException Undefined(Location place, string name, bool isOwnName, bool isHidden, string? library, IEnumerable<string> known) =>
        Error($"\"{name}\" is not defined", place,
            isOwnName ? "a definition that uses its own name needs letrec, not let"
            : isHidden ? "it is inside an abstract type, and end_abstype does not list it"
            : library is not null ? $"it is in a library: add load \"{library}\";"
            : name == "load" ? "load is a statement of its own, and takes a string literal"
            : Habits.OfName(name) is { } habit ? habit
            : Lexer.IsOperator(name) && name.Length > 1 && name[^1] == '-' ? "put a space before a minus sign that negates"
            : Spelling.Suggest(name, known));

    public static DiagnosticException Mismatch(Location place, string what, FlType found, Expectation expected, bool isCycle)
    {
        var printer = new TypePrinter();
        var (has, wanted) = (printer.Plain(found), printer.Plain(expected.Type));
        var (isList, wantsList) = (found.As(TypeName.List) is not null, expected.Type.As(TypeName.List) is not null);
        var mayLackBrackets = expected.Function is "AND" or "OR" or "XOR" && place.LineText.Contains('=');
        var hint = isCycle ? "the type would have to contain itself"
            : has == wanted ? "these are two types with one name: a later lettype hides the earlier"
            : Habits.OfOperand(expected.Function, found, expected.Type) is { } habit ? habit
            : expected.Function == "is" && isList ? "\"is\" takes one node and one value; for lists of them, use isv"
            : expected.Function == "isv" && wantsList && !isList ? "isv takes lists of nodes and values; for one node, use \"is\""
            : found.As(TypeName.Function) is not null && expected.Type.As(TypeName.Function) is null ? "it is a function: is an argument missing?"
            : mayLackBrackets ? $"{expected.Function} binds tighter than an equation, which needs brackets: (a = b) {expected.Function} c"
            : found.As(TypeName.Int) is not null && expected.Type.As(TypeName.Bool) is not null ? "the Booleans are T and F, not 1 and 0"
            : null;
        return new(new Diagnostic(Severity.Error, $"{what} has type {has}, but {wanted} is expected", place, hint)
        {
            Notes = expected.Reason is null ? [] : [$"that is because {expected.Reason()}"],
        });
    }

    public static string ArgumentOf(string? name, int index, bool isInfix, FlType type)
    {
        var position = !isInfix ? $"argument {index + 1}" : index == 0 ? "the left operand" : "the right operand";
        return $"it is in {position} of {name ?? "a function"} :: {new TypePrinter().Plain(type)}";
    }

    public static DiagnosticException TooManyArguments(Location place, string? name, FlType type, int taken) => Error(taken == 0
        ? $"this is an argument, but {(name is null ? "what stands before it" : name)} has type {new TypePrinter().Plain(type)}, and is no function"
        : $"this is one argument too many: {name ?? "the function"} :: {new TypePrinter().Plain(type)} takes {taken}", place);

    public static DiagnosticException NotAPattern(Location place) =>
        Error("this is not a pattern", place, "a pattern is made of variables, literals, tuples, lists and constructors");

    public static DiagnosticException NotAConstructor(Location place, string name, IEnumerable<string> known) =>
        Error($"\"{name}\" is not a constructor, so a pattern cannot apply it", place, Spelling.Suggest(name, known));

    public static DiagnosticException FieldCount(Location place, string name, int wanted, int given) =>
        Error($"the constructor {name} has {Count(wanted, "field")}, but the pattern gives it {given}", place);

    public static DiagnosticException BoundTwice(Location place, string name) =>
        Error($"\"{name}\" is bound twice in one clause", place, "to compare two values, use = in the body");

    public static DiagnosticException ClauseArity(Location place, string name, int found, int first) =>
        Error($"this clause of {name} has {Count(found, "pattern")}, but the first has {first}", place);

    public static DiagnosticException DeclaredTwice(Location place, string name) => Error($"\"{name}\" is declared twice here", place);

    public static DiagnosticException TypeCount(Location place, int names, int bodies) =>
        Error($"lettype names {Count(names, "type")}, but defines {bodies}", place,
            "commas separate the types' definitions, and | separates one type's constructors");

    public static DiagnosticException UnknownType(Location place, string name, string? hint) => Error($"there is no type \"{name}\"", place, hint);

    public static DiagnosticException TypeArguments(Location place, string name, int arity) =>
        Error($"the type {name} takes {Count(arity, "argument")}", place,
            arity > 0 ? $"write the arguments first, in brackets where it is a field: (int {name})" : null);

    public static DiagnosticException UnboundTypeVariable(Location place, string name) =>
        Error($"the type variable {name} is not a parameter", place, $"only lettype has parameters, as in lettype {name} tree = ...");

    public static DiagnosticException NoAbstractType(Location place) => Error("end_abstype has no begin_abstype before it", place);

    public static DiagnosticException OpenAbstractType(Location place) => Error("this begin_abstype has no end_abstype", place);

    public static DiagnosticException NotFound(Location? place, string file, IEnumerable<string> tried, string? hint) =>
        new(new Diagnostic(Severity.Error, $"cannot find {file}", place, hint) { Notes = [.. tried.Select(path => $"tried {path}")] });

    public static DiagnosticException LoadCycle(Location place, IEnumerable<string> files) =>
        Error($"the files load each other: {string.Join(" -> ", files)}", place);

    public static Diagnostic Unreachable(Location place) =>
        new(Severity.Warning, "this clause can never match", place,
            "the clauses above it cover all its cases; a misspelt constructor there would be a variable, which matches anything");

    public static Diagnostic NeverEvaluated(Location place, string name, bool isCheck) =>
        new(Severity.Warning, $"\"{name}\" holds a {(isCheck ? "check" : "simulation")} that never runs, because nothing uses it", place,
            isCheck ? $"FL is lazy: evaluate it, as in {name};" : $"FL is lazy: pass it to check, as in check \"{name}\" {name};");

    public static Diagnostic LacksArgument(Location place, bool isCheck) =>
        new(Severity.Warning, $"this statement gives a function, so its {(isCheck ? "check" : "simulation")} never runs", place, "is an argument missing?");

    public static Diagnostic AfterQuit(Location place) => new(Severity.Warning, "the statements after this quit never run", place);

    public static string NoClause(string name) => name.Length == 0 ? "the value does not match the pattern" : $"no clause of {name} matches its arguments";

    private static string Count(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";
}
