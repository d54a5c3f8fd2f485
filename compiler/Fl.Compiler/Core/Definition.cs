using Fl.Runtime.Failures;

namespace Fl.Compiler.Core;

/// <summary>A top-level function or value, or a statement.</summary>
internal sealed class Definition(string name, Site? site)
{
    public string Name { get; } = name;

    /// <summary>Null in a built-in library, whose places would mean nothing to a user.</summary>
    public Site? Site { get; } = site;

    /// <summary>The lowered term, before any optimisation.</summary>
    public Term Source
    {
        get => field ??= ReadSource!();
        set => (field, Arity) = (value, value is Lambda function ? function.Binders.Length : 0);
    }

    /// <summary>Decodes <see cref="Source"/> from a library's interface, for the few definitions that a spec needs it of.</summary>
    public Func<Term>? ReadSource { get; set; }

    public int Arity { get; set; }

    /// <summary>Whether it was a local function, whose source has been through every pass already.</summary>
    public bool IsLifted { get; init; }

    public bool IsRecursive { get; set; }

    /// <summary>Whether it is known that no loop calls it.</summary>
    public bool IsCold { get; set; }

    /// <summary>Whether evaluating or calling it can run a simulation.</summary>
    public bool Simulates { get; set; }

    /// <summary>Whether evaluating or calling it can run a check.</summary>
    public bool Checks { get; set; }

    /// <summary>The code of a library definition, which was compiled when the product was built.</summary>
    public Routine? Precompiled { get; set; }

    public IEnumerable<Definition> References => Source.Descendants().OfType<Global>().Select(global => global.Definition).Distinct();
}
