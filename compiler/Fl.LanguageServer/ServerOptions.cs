using Fl.Circuits;

namespace Fl.LanguageServer;

/// <summary>What the server takes from the command that starts it.</summary>
/// <param name="LoadFolders">Given a spec's folder, where load looks after it.</param>
/// <param name="Circuits">Given a spec's folder and the opened folders, how its circuits are read.</param>
/// <param name="LibraryFolder">Where the sources of the libraries may be written, for an editor to open.</param>
internal sealed record ServerOptions(Func<string, string[]> LoadFolders, Func<string, IReadOnlyList<string>, LoadContext> Circuits, Func<string> LibraryFolder);
