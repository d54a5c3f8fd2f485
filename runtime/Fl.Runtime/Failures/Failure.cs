using Fl.Diagnostics;

namespace Fl.Runtime.Failures;

/// <summary>An FL failure on its way to a catch or to the session, which turns it into an <see cref="FlException"/>.</summary>
internal sealed class Failure(Diagnostic cause, string? site) : Exception(cause.Message)
{
    public Failure(string message, string? site, string? hint = null)
        : this(new Diagnostic(Severity.Error, message, null, hint), site)
    {
    }

    public Diagnostic Cause { get; } = cause;

    /// <summary>Where it was raised, as <see cref="Site"/> encodes it; null inside a library.</summary>
    public string? Site { get; } = site;

    /// <summary>A string of the spec that is to blame, such as a node name. The report marks it if the spec spells it out.</summary>
    public string? Culprit { get; init; }

    /// <summary>Whether it is a step of a proof that was refused, which fails the check that needs it instead of ending the run.</summary>
    public bool IsRefusal { get; init; }

    public bool IsCatchable { get; init; } = cause.Severity == Severity.Error;

    public static Failure Limit(string message, string? site = null, string? hint = null) => new(new Diagnostic(Severity.Limit, message, null, hint), site);
}
