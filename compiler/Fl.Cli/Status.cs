using Fl.Diagnostics;
using Fl.Runtime;
using Fl.Runtime.Limits;

namespace Fl.Cli;

/// <summary>The exit statuses.</summary>
internal enum Status
{
    Success = 0,
    Refuted = 1,
    Error = 2,
    Limit = 3,
}

/// <summary>Turns whatever went wrong into a diagnostic, so that no user meets a stack trace.</summary>
internal static class Faults
{
    public static Diagnostic Describe(Exception fault) => fault switch
    {
        DiagnosticException refusal => refusal.Diagnostic,
        FlException failure => failure.Diagnostic,
        OutOfMemoryException when ProcessCaps.IsCapped => ProcessCaps.Reached,

        // An assembly that cannot be mapped is reported as missing.
        FileNotFoundException { FileName: { } name } when ProcessCaps.IsCapped && name.Contains("Culture=", StringComparison.Ordinal) => ProcessCaps.Reached,
        OutOfMemoryException => new(Severity.Limit, "the machine has run out of memory"),
        FileNotFoundException { FileName: null } when !HasWorkingFolder() => new(Severity.Error, "the working folder no longer exists"),
        _ when AtomicFile.IsTooLarge(fault) => new(Severity.Error, $"cannot write a temporary file: {AtomicFile.TooLarge}"),
        IOException or UnauthorizedAccessException => new(Severity.Error, fault.Message),
        _ => new(Severity.Error, $"flc has a bug: {(Environment.GetEnvironmentVariable("FLC_DEBUG") is null ? fault.Message : fault.ToString())}", null,
            "please report it with the input, and with what FLC_DEBUG=1 prints"),
    };

    public static Status StatusOf(Diagnostic diagnostic) => diagnostic.Severity switch
    {
        Severity.Warning => Status.Success,
        Severity.Limit => Status.Limit,
        _ => Status.Error,
    };

    public static Status StatusOf(Verdict verdict) => verdict switch
    {
        Verdict.Failed => Status.Refuted,
        Verdict.Unfinished => Status.Limit,
        _ => Status.Success,
    };

    public static Status Worse(Status a, Status b) => a > b ? a : b;

    public static Diagnostic OutOfTime(double seconds, string activity = "") => new(Severity.Limit, $"the time limit of {seconds} s was reached{activity}");

    private static bool HasWorkingFolder()
    {
        try
        {
            return Environment.CurrentDirectory.Length > 0;
        }
        catch (IOException)
        {
            return false;
        }
    }
}
