namespace Fl.Runtime.Verdicts;

/// <summary>Why a Boolean is F. It rides in the constant's unused field, for a check to report.</summary>
internal sealed record Reason(string Text);
