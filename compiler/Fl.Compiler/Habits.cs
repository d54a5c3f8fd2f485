using Fl.Compiler.Syntax;
using Fl.Compiler.Types;
using Fl.Diagnostics;

namespace Fl.Compiler;

/// <summary>Hints for those who write FL as they would Verilog, C, Python, Haskell or ML. Each is given only with an error.</summary>
internal static class Habits
{
    private const string Comment = "a comment starts with //, and runs to the end of its line";
    private const string Conditional = "a conditional is written condition => then | else";
    private const string Definition = "a definition is written let name argument ... = body;";
    private const string Function = "a function is written \\x. body";
    private const string Vectors = "load \"vectors.fl\"";

    /// <summary>For a name that is not defined.</summary>
    public static string? OfName(string name) => name switch
    {
        "true" or "True" or "TRUE" or "false" or "False" or "FALSE" => "the Booleans are T and F",
        "&&" or "&" => "conjunction is AND, and on bit vectors bvAND",
        "||" or "or" => "disjunction is OR, and on bit vectors bvOR",
        "!" or "~" or "not" => "negation is NOT, and on bit vectors bvNOT",
        "xor" => "exclusive or is XOR",
        "~^" or "^~" or "xnor" or "XNOR" or "<=>" or "<->" or "iff" => "equivalence is =, in brackets under AND or OR",
        "->" or "==>" or "|->" or "implies" => "a implies b is written NOT a OR b",
        "===" => "= gives the condition under which two values are equal, and == says whether they are identical",
        "/=" or "<>" or "!==" => "inequality is !=",
        "<<" or "<<<" => $"multiply an integer by 2 ** n; for a bit vector, {Vectors} and use shift_left",
        ">>" or ">>>" => $"divide an integer by 2 ** n; for a bit vector, {Vectors} and use shift_right",
        "++" => "lists are joined by @, and strings by ^",
        "+=" or "-=" or "<-" => "a name never changes its value; give the new value a name with let",
        "$" => "put the argument in brackets: f (g x)",
        "!!" => "el i l is element i of a list, counting from 1",
        "?" or "if" or "else" or "elif" => Conditional,
        "case" or "match" or "switch" or "of" => "take a value apart in clauses: let f [] = 0 /\\ f (x : rest) = x;",
        "fun" or "fn" or "lambda" => Function,
        "return" => "the body of a function is its value",
        "rec" => "letrec is one word",
        "while" or "foreach" => "there are no loops; use map, itlist or letrec",
        "mod" => "the remainder is %",
        "div" => "/ divides integers, and rounds down",
        "assert" => "write check \"name\" (claim);",
        "len" or "size" => "use length",
        "head" => "use hd",
        "tail" => "use tl",
        "null" => "use empty",
        "reverse" or "reversed" => "use rev",
        "concat" => "use flat, or implode for strings",
        "take" => "use firstn",
        "drop" => "use butfirstn",
        "elem" => "use mem",
        "all" => "use forall",
        "any" => "use exists",
        "zipWith" => "use map2",
        "range" => "0 upto 3 is [0,1,2,3]",
        "foldr" or "reduce" or "sum" => "use itlist f list start, as in itlist (+) numbers 0",
        "foldl" or "fold_left" => "use rev_itlist f list start",
        "str" or "show" => "use int2str, bool2str or sprintf",
        "putStrLn" or "println" or "display" => "use print or printf",
        _ => null,
    };

    /// <summary>The error of some tokens, of which the first is not a defined name, if they are another language's.</summary>
    /// <param name="isTight">Whether no space parts the first two.</param>
    /// <param name="isFirst">Whether they start the statement.</param>
    public static (string Message, string Hint)? OfTokens(string[] tokens, bool isTight, bool isFirst) => tokens switch
    {
        [['/', '*', ..] or "--", ..] => ("this does not start a comment", Comment),
        [['#', ..] or ['-', '-', ..], ..] when isFirst && tokens is not [_, "include" or "define", ..] => ("this does not start a comment", Comment),
        ["(", "*" or "**", not ")", ..] or ["{", "-", ..] when isFirst && isTight => ("this does not start a comment", Comment),
        [[>= '0' and <= '9', ..], ['\'', ..], ..] when isTight =>
            ("FL has no sized literals", "write an integer as 0b1010 or 0xff, a bit as T or F, and a vector as num2bv 4 0b1010, from arithm.fl"),
        [[>= '0' and <= '9', ..], ".", [>= '0' and <= '9', ..], ..] when isTight => ("FL has no fractions", "its numbers are integers of any size"),
        [[>= '0' and <= '9', ..], ['_', >= '0' and <= '9', ..], ..] when isTight => ("a number cannot hold _", "write its digits together"),
        ["where", _, "=", ..] or ["where", _, _, "="] => ("FL has no where", "a local definition comes first: let x = e in body"),
        ["for", _, "in", ..] => ("FL has no loops or comprehensions", "use map, filter and itlist, as in map (\\x. 2 * x) (1 upto 5)"),
        [".", ".", ..] when isTight => ("FL has no .. for ranges", "write 1 upto 5, or 5 downto 1"),
        ["\\", _, "->" or "=>", ..] or ["\\", _, _, "->"] => ("the parameters of a function end with a dot", Function),
        ["let", "rec", not "=", ..] => ("\"let rec\" would define a function named rec", "letrec is one word"),
        ["let", _, ":", "int" or "bool" or "string"] or ["let", _, "::", ..] => ("a definition has no type after its name", "write let x = {e::int};"),
        ["let", _, ":=" or "<=" or "<-", not "="] => ("a definition uses =", Definition),
        [[>= 'a' and <= 'z', ..], "::", ..] when isFirst => ("FL has no type signatures", "types are inferred, and {e::int} states one"),
        ["def" or "function" or "fun" or "var" or "const" or "assign" or "wire" or "int" or "parameter" or "localparam", ..] when isFirst =>
            ($"\"{tokens[0]}\" does not start a definition", Definition),
        ["import" or "include" or "open" or "use", ..] or ["`" or "#", "include", ..] when isFirst => ("FL has no such statement", "write load \"file.fl\";"),
        ["data" or "type" or "datatype" or "typedef" or "enum", not "=", ..] when isFirst =>
            ($"\"{tokens[0]}\" does not declare a type", "write lettype shape = Dot | Line int; or new_type_abbrev word = bool list;"),
        [[>= 'A' and <= 'z', ..], "=", ..] when isFirst && tokens[0] is not ("let" or "letrec" or "[" or "\\") =>
            ($"\"{tokens[0]}\" is not defined", $"to define it, write let {tokens[0]} = ...;"),
        _ => null,
    };

    /// <summary>For an operand of the wrong type.</summary>
    /// <param name="function">What it is an operand of.</param>
    public static string? OfOperand(string? function, FlType found, FlType expected) => (function, new TypePrinter().Plain(found)) switch
    {
        _ when expected.As(TypeName.Format) is not null => "a format must be a string literal, since it decides the types of the values",
        ("and", "bool") => "and joins lists, such as the parts of an assertion; conjunction is AND",
        ("then", _) when found.As(TypeName.List) is null => Conditional,
        ("^", "bool") => "^ joins strings; exclusive or is XOR",
        ("^", "bool list") => "^ joins strings; for bit vectors, load \"arithm.fl\" and use bvXOR",
        ("^" or "print", "int") => "convert it with int2str, or use sprintf",
        ("print", "bool") => "convert it with bool2str, or let the statement print its own value",
        ("+" or "@", "string") => "strings are joined by ^",
        ("+", "bool") => "a Boolean prints with + and &, but is written with OR and AND",
        ("+" or "-" or "*" or "<" or "<=" or ">" or ">=", "bool list") =>
            "bit vectors have their own operators in arithm.fl and vectors.fl: add, subtract, multiply, less, leq, greater and geq",
        ("AND" or "OR" or "XOR" or "NOT", "bool list") => $"for bit vectors, load \"arithm.fl\" and use bv{function}",
        ("+", _) when found.As(TypeName.List) is not null => "lists are joined by @",
        ("<" or "<=" or ">" or ">=", "string") => "to order strings, load \"strings.fl\" and use strcmp",
        ("<" or "<=" or ">" or ">=", "bool") => "comparisons do not chain: write a < b AND b < c",
        ("isv", "int") => "make a bit vector of it with num2bv WIDTH, from arithm.fl",
        ("length" or "hd" or "el" or "rev", "string") => "a string is not a list; explode gives its characters",
        ("-", _) when found.As(TypeName.Function) is not null => "a negative argument needs brackets: f (-1)",
        _ => null,
    };

    /// <summary>For an error in a call, where the shape of the call tells more than the types do.</summary>
    public static string? OfCall(CallExpr call, string? name, FlType type, Diagnostic error, StatementText text)
    {
        bool IsAt(Expr part) => text.Locate(part.Span) is var place && (place.Line, place.Column) == (error.Location?.Line, error.Location?.Column)
            && place.Length == error.Location?.Length;
        if (!error.Message.StartsWith("this ", StringComparison.Ordinal))
        {
            return null;
        }
        var (taken, result) = Arity(type);
        var culprit = Array.Find(call.Arguments, argument => IsAt(argument) || (argument is GroupExpr group && IsAt(group.Inner)));
        return (call, culprit) switch
        {
            (_, null) => null,
            ({ IsInfix: true, Arguments: [CallExpr { Function: NameExpr { Text: "check" }, Arguments.Length: 2 }, _] }, _) =>
                $"the claim needs brackets: check \"name\" (a {name} b)",
            ({ IsInfix: true }, _) => null,
            ({ Arguments.Length: 1 }, GroupExpr { Inner: PairExpr }) when taken > 1 && type.As(TypeName.Function)![0].As(TypeName.Pair) is null =>
                $"arguments are not put in brackets with commas: write {name ?? "f"} a b",
            (_, ListExpr { Items.Length: 1 }) when taken == 0 => "el i l is element i of a list, counting from 1, and a node's index goes inside its string",
            _ when taken > 0 && call.Arguments.Length > taken && result.Expanded is not TypeVariable =>
                name is "sprintf" or "printf" ? "the values go in one tuple: (a, b)"
                : $"{name ?? "the function"} takes {taken} and is given {call.Arguments.Length}; an argument that is itself a call needs brackets",
            _ => null,
        };
    }

    private static (int Taken, FlType Result) Arity(FlType type)
    {
        var taken = 0;
        for (; type.As(TypeName.Function) is [_, var rest]; type = rest)
        {
            taken++;
        }
        return (taken, type);
    }
}
