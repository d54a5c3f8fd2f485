using Fl.Diagnostics;

namespace Fl.Runtime;

/// <summary>An FL failure was not caught, or a limit was reached. The session remains usable.</summary>
public sealed class FlException(Diagnostic diagnostic) : Exception(diagnostic.Message)
{
    /// <summary>The message, the FL place that raised it, and the calls that led there.</summary>
    public Diagnostic Diagnostic { get; } = diagnostic;
}
