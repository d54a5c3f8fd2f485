using Fl.Compiler.Libraries;
using Fl.Compiler.Types;

namespace Fl.LanguageServer.Analysis;

/// <summary>The names that come with the product.</summary>
internal static class LibraryNames
{
    private static readonly Dictionary<object, Entity> ByMeaning = Gather();

    public static Entity? EntityOf(object meaning) => ByMeaning.GetValueOrDefault(meaning);

    private static Dictionary<object, Entity> Gather()
    {
        var entities = new Dictionary<object, Entity>(ReferenceEqualityComparer.Instance);
        foreach (var (library, scope) in StandardLibrary.Shared.Libraries)
        {
            foreach (var symbol in scope.Values.Values)
            {
                var kind = symbol.Meaning is Constructor ? EntityKind.Constructor : EntityKind.Value;
                entities.TryAdd(symbol.Meaning, new Entity(symbol.Name, kind, symbol.Type) { Library = library, LibraryDocumentation = symbol.Documentation });
            }
            foreach (var (name, type) in scope.Types)
            {
                entities.TryAdd(type, new Entity(name, EntityKind.Type, (type as AbbreviatedType)?.Meaning) { Library = library });
            }
        }
        return entities;
    }
}
