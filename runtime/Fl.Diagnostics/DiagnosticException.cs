namespace Fl.Diagnostics;

/// <summary>Input was refused, or a limit was reached.</summary>
public sealed class DiagnosticException(Diagnostic diagnostic) : Exception(diagnostic.Message)
{
    public Diagnostic Diagnostic { get; } = diagnostic;

    /// <summary>An exception that says the input is wrong.</summary>
    public static DiagnosticException Error(string message, Location? location = null, string? hint = null) =>
        new(new Diagnostic(Severity.Error, message, location, hint));

    /// <summary>An exception that says the input is past a stated limit.</summary>
    public static DiagnosticException Limit(string message, Location? location = null, string? hint = null) =>
        new(new Diagnostic(Severity.Limit, message, location, hint));
}
