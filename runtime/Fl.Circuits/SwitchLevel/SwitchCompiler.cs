namespace Fl.Circuits;

internal sealed class SwitchOverrides(LoadOptions options)
{
    public LoadOptions Options { get; } = options;
}

internal static class SwitchCompiler
{
    public static SwitchNetwork Compile(Module top, Loader loader) => throw top.Place.Error("transistors cannot be compiled yet");
}
