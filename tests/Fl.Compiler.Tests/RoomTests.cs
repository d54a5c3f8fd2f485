using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Fl.Compiler.Tests;

/// <summary>
/// Within a project, a folder names only the types of the folders before it. The files beside the project file are its
/// front door, which any folder may name and which may name any folder.
/// </summary>
public class RoomTests
{
    /// <summary>The one type that reaches all of a session's services, and that all of them reach.</summary>
    private const string Hub = "Machine";

    private const string ImplicitUsings = "global using System; global using System.Collections.Generic; global using System.IO; global using System.Linq;";

    /// <summary>From the ground up. Folders that a + joins may name each other.</summary>
    private static readonly Dictionary<string, string> Rooms = new()
    {
        ["runtime/Fl.Diagnostics"] = "",
        ["runtime/Fl.Bdd"] = "Storage Algorithms Ordering",
        ["runtime/Fl.Logic"] = "Formulas Sat Sweeping Algebra",
        ["runtime/Fl.Circuits"] = "Model Text Hierarchy Words Cells SwitchLevel Timing Formats Loading",
        ["runtime/Fl.Simulation"] = "Packing Engine Safety Explaining Surveying Cells Waveforms",
        ["runtime/Fl.Runtime"] = "Files Failures Limits Evaluation Printing Verdicts Proofs Builtins Embedding",
        ["compiler/Fl.Compiler"] = "Syntax Core Types+Libraries Lowering Optimising Statements Emit",
        ["compiler/Fl.Bootstrap"] = "",
        ["compiler/Fl.Build"] = "",
        ["compiler/Fl.LanguageServer"] = "Protocol Analysis Features",
        ["compiler/Fl.Cli"] = "Terminals Caching Running Regression Interactive Starting Commands",
    };

    private static IEnumerable<string> Projects => new[] { "runtime", "compiler" }
        .SelectMany(top => Directory.GetFiles(Path.Combine(Workspace.Root, top), "*.csproj", SearchOption.AllDirectories))
        .Select(file => Path.GetRelativePath(Workspace.Root, Path.GetDirectoryName(file)!).Replace('\\', '/'));

    [TestCaseSource(nameof(Projects))]
    public void A_folder_names_only_the_folders_before_it(string project)
    {
        var folder = Path.Combine(Workspace.Root, project);
        var paths = Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories).Select(path => Path.GetRelativePath(folder, path));
        var sources = paths.Where(path => RoomOf(path) is not ("bin" or "obj")).Select(path => (path, File.ReadAllText(Path.Combine(folder, path))));
        Assert.That(Rooms, Does.ContainKey(project));
        Assert.That(Faults(Rooms[project], sources), Is.Empty);
    }

    [Test]
    public void A_name_that_reaches_upward_and_a_folder_that_is_not_listed_are_found()
    {
        (string, string)[] sources =
        [
            ("Low/Ground.cs", "class Ground { Roof? above; int Wall => 0; int Twice => Wall * 2; }"),
            ("High/Roof.cs", "class Roof { Ground? below; } class Wall;"),
            ("Stray/Shed.cs", "class Shed;"),
        ];
        Assert.That(Faults("Low High", sources), Is.EquivalentTo(new[] { "Low/Ground.cs names High's Roof", "Stray is not in the table" }));
    }

    private static string RoomOf(string path) => path.Split('/', '\\') is [var room, _, ..] ? room : "";

    private static IEnumerable<string> Faults(string order, IEnumerable<(string Path, string Text)> sources)
    {
        var levels = order.Split(' ').SelectMany((rooms, level) => rooms.Split('+').Select(room => (room, level))).ToDictionary();
        var trees = sources.Select(source => CSharpSyntaxTree.ParseText(source.Text, path: source.Path)).ToList();
        var references = new[] { typeof(object), typeof(Enumerable) }.Select(type => MetadataReference.CreateFromFile(type.Assembly.Location));
        var compilation = CSharpCompilation.Create("rooms", [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)], references);
        var housed = trees.Where(tree => RoomOf(tree.FilePath) != "").ToLookup(tree => levels.ContainsKey(RoomOf(tree.FilePath)));
        int LevelOf(SyntaxTree tree) => levels.GetValueOrDefault(RoomOf(tree.FilePath), -1);

        // Binding is slow, so it is asked only of names that some higher folder declares.
        var declared = housed[true].SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<BaseTypeDeclarationSyntax>());
        var declarations = declared.ToLookup(type => type.Identifier.Text, type => LevelOf(type.SyntaxTree));
        var upward =
            from tree in housed[true]
            where Path.GetFileNameWithoutExtension(tree.FilePath) != Hub
            let model = compilation.GetSemanticModel(tree)
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            where name.Identifier.Text != Hub && declarations[name.Identifier.Text].Any(level => level > LevelOf(tree))
            let home = (model.GetSymbolInfo(name).Symbol as INamedTypeSymbol)?.Locations[0].SourceTree
            where home is not null && LevelOf(home) > LevelOf(tree)
            select $"{tree.FilePath} names {RoomOf(home.FilePath)}'s {name.Identifier.Text}";
        return housed[false].Select(tree => $"{RoomOf(tree.FilePath)} is not in the table").Concat(upward).Distinct();
    }
}
