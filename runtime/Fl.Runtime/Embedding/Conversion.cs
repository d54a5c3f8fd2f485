using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Embedding;

/// <summary>Carries the values of one FL type to and from a .NET type. It is for the classes that flc build writes.</summary>
public sealed class Conversion<T>
{
    private readonly Func<Session, Value, T> read;
    private readonly Func<Session, T, Value> write;

    internal Conversion(string type, Func<Session, Value, T> read, Func<Session, T, Value> write) => (Type, this.read, this.write) = (type, read, write);

    /// <summary>The FL type, which tells apart the values that are all an FlValue in .NET.</summary>
    internal string Type { get; }

    /// <summary>An argument, to be converted on the session's thread.</summary>
    public Func<Session, Value> Of(T value) => session => Write(session, value);

    /// <summary>The same FL type in another .NET shape, such as a flat tuple for nested pairs.</summary>
    public Conversion<TOther> As<TOther>(Func<T, TOther> reshape, Func<TOther, T> restore) =>
        new(Type, (session, value) => reshape(Read(session, value)), (session, value) => Write(session, restore(value)));

    internal T Read(Session session, Value value) => read(session, value.Forced(session.Machine));

    internal Value Write(Session session, T value) => write(session, value ?? throw new ArgumentNullException(nameof(value), "FL has no null."));
}
