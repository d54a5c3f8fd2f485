using System.Runtime.CompilerServices;
using System.Text;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Failures;
using Fl.Runtime.Limits;
using Fl.Runtime.Printing;

namespace Fl.Runtime.Builtins;

/// <summary>Strings, and conversion to them.</summary>
public static unsafe class Strings
{
    /// <summary>A comparison often needs only the start of a string, and a parser only a little of it at a time.</summary>
    private const int FirstLetters = 4, MostLettersAtOnce = 64;

    private const char SharedLetters = '\u0080', FirstSurrogate = '\uD800';

    private static readonly Value[] Letters = MakeLetters();

    [Builtin("^", "string -> string -> string", "Joins two strings.", Fixity = "infix 3", Total = true)]
    public static string Join(string a, string b) => a + b;

    [Builtin("string_equal", "string -> string -> bool", "Equality at a known type.", Total = true, Hidden = true)]
    public static bool Equal(string a, string b) => a == b;

    [Builtin("chr", "int -> string", "The character with the given code.")]
    public static string Chr(Integer code, string? site) => code is { Big: null, Small: >= 0 and <= int.MaxValue } && Rune.IsValid((int)code.Small)
        ? new Rune((int)code.Small).ToString() : throw new Failure($"chr: no character has the code {code}", site);

    [Builtin("ord", "string -> int", "The code of a string's first character.")]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Integer Ord(string text, string? site) => text is [< FirstSurrogate and var letter, ..] ? letter : WideCode(text, site);

    [Builtin("explode", "string -> string list", "The characters of a string.", Total = true)]
    public static Value Explode(string text) => LettersFrom(text, 0, FirstLetters);

    [Builtin("text_ends", "string -> int -> bool", "Whether a walk along a string has reached its end.", Total = true, Hidden = true)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool EndsAt(string text, Integer place) => place.Small >= text.Length;

    [Builtin("letter_at", "string -> int -> string", "The character that a walk along a string has reached.", Total = true, Hidden = true)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Value LetterAt(string text, Integer place) =>
        text[(int)place.Small] is < SharedLetters and var code ? Letters[code] : Value.Of(text[(int)place.Small..(int)AfterLetter(text, place).Small]);

    [Builtin("after_letter", "string -> int -> int", "The next place of a walk along a string.", Total = true, Hidden = true)]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Integer AfterLetter(string text, Integer place) =>
        (int)place.Small + (text[(int)place.Small] >= FirstSurrogate && char.IsSurrogatePair(text, (int)place.Small) ? 2 : 1);

    [Builtin("implode", "string list -> string", "Joins a list of strings.")]
    public static string Implode(Machine m, Value list)
    {
        // Most results are short, and need no builder.
        Span<char> start = stackalloc char[64];
        var length = 0;
        for (; list.Word == Words.Cons && list.A.Forced(m).Text.TryCopyTo(start[length..]); list = list.B.Forced(m))
        {
            m.Tick();
            length += list.A.Text.Length;
        }
        if (list.Word != Words.Cons)
        {
            return new string(start[..length]);
        }
        var text = new StringBuilder().Append(start[..length]);
        for (; list.Word == Words.Cons; list = list.B.Forced(m))
        {
            m.Tick();
            TextLimit.Check(text.Append(list.A.Forced(m).Text));
        }
        return text.ToString();
    }

    [Builtin("int2str", "int -> string", "An integer in decimal.", Total = true)]
    public static string OfInteger(Integer value) => value.ToString();

    [Builtin("bool2str", "bool -> string", "A Boolean as it would print.")]
    public static string OfBoolean(Machine m, Value value) => BooleanPrinter.Print(m, value);

    private static int WideCode(string text, string? site) =>
        text.Length > 0 && Rune.TryGetRuneAt(text, 0, out var first) ? first.Value : throw new Failure("ord: the string is empty", site);

    private static Value LettersFrom(string text, int first, int count)
    {
        var end = Math.Min(first + count, text.Length);
        end += end < text.Length && char.IsLowSurrogate(text[end]) ? 1 : 0;
        var list = end == text.Length ? Value.Nil : new Value { Word = Value.Thunk(&LaterLetters), A = Unsafe.As<Value>(text), B = Value.Of(end) };
        while (end > first)
        {
            var start = end - (end > first + 1 && char.IsSurrogatePair(text[end - 2], text[end - 1]) ? 2 : 1);
            list = Value.Cons(text[start] < Letters.Length ? Letters[text[start]] : Value.Of(text[start..end]), list);
            end = start;
        }
        return list;
    }

    private static Value LaterLetters(Machine m, Value? into, Value text, Value first) =>
        LettersFrom(Unsafe.As<string>(text), (int)first.SmallInteger.Small, (int)Math.Min(first.SmallInteger.Small, MostLettersAtOnce));

    private static Value[] MakeLetters()
    {
        var letters = new Value[SharedLetters];
        for (var code = 0; code < letters.Length; code++)
        {
            letters[code] = Value.Of(((char)code).ToString());
        }
        return letters;
    }
}
