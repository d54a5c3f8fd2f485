namespace Fl.Runtime.Builtins;

/// <summary>
/// Makes a public static method an FL built-in; its name, type, call and help all follow from this one declaration.
/// The method may take the <c>Machine</c> first, and a last parameter <c>string? site</c> for the failures it raises.
/// Its other parameters are the FL arguments, evaluated from left to right: a <c>Value</c> (to its outermost
/// constructor, or not at all if it is <see cref="LazyAttribute"/>), an <c>Integer</c> or a <c>string</c>. It returns
/// an evaluated <c>Value</c>, an <c>Integer</c>, a <c>string</c>, a <c>bool</c>, or nothing for FL's <c>()</c>.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class BuiltinAttribute(string name, string type, string help) : Attribute
{
    public string Name { get; } = name;

    public string Type { get; } = type;

    public string Help { get; } = help;

    /// <summary>Such as "infix 7" or "infixr 9".</summary>
    public string? Fixity { get; set; }

    /// <summary>It has no effect, evaluates nothing more and cannot fail, so the optimiser may run it at any time.</summary>
    public bool Total { get; set; }

    /// <summary>Only the compiler and the standard libraries can name it.</summary>
    public bool Hidden { get; set; }

    /// <summary>It runs a simulation, or gives a value that depends on how far one ran.</summary>
    public bool Simulates { get; set; }
}

/// <summary>Marks a built-in's argument that is passed unevaluated.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
internal sealed class LazyAttribute : Attribute;
