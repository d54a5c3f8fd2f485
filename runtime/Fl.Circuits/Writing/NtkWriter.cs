namespace Fl.Circuits;

internal static class NtkWriter
{
    public static void Write(Circuit circuit, TextWriter text) => throw CircuitWriter.CannotExpress(".ntk", "gates");
}
