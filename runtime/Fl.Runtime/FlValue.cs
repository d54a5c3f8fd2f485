using Fl.Runtime.Evaluation;

namespace Fl.Runtime;

/// <summary>A value of a type that the spec declares. A host can only pass it back to the session that made it.</summary>
public sealed class FlValue
{
    private readonly Session session;
    private readonly string type;
    private readonly Value value;

    internal FlValue(Session session, string type, Value value) => (this.session, this.type, this.value) = (session, type, value);

    /// <summary>The FL type.</summary>
    public override string ToString() => $"- ::{type}";

    internal Value In(Session user, string wanted) =>
        session != user ? throw new ArgumentException("This value belongs to another session.")
        : type != wanted ? throw new ArgumentException($"This value has the FL type {type}, but {wanted} is expected.") : value;
}
