namespace Fl.Compiler.Core;

/// <summary>How generated code holds an FL value.</summary>
internal enum Form
{
    /// <summary>A Value that may still be a thunk.</summary>
    Lazy,

    /// <summary>A Value that has been evaluated.</summary>
    Value,
    Integer,
    String,

    /// <summary>A Boolean that is known not to be symbolic.</summary>
    Bool,
    Void,
}

/// <summary>A method of the runtime that FL can call. See BuiltinAttribute.</summary>
internal sealed record Builtin(string Name, string Method, Form[] Parameters, Form Result, bool TakesMachine, bool TakesSite, bool IsTotal, bool Simulates);
