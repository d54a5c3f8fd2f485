using Fl.Compiler.Core;
using Fl.Compiler.Types;
using Fl.Runtime.Failures;

namespace Fl.Compiler.Libraries;

/// <summary>The built-ins and the FL libraries that come with the product. Once made it never changes, so compilations share it.</summary>
internal sealed class StandardLibrary(Dictionary<string, Builtin> builtins, Dictionary<string, Scope> libraries)
{
    public const string AssemblyName = "Fl.Stdlib";
    public const string UnitName = "Library";
    public const string InterfaceName = "Fl.Interface";

    public const string BuiltIn = "built-in";
    public const string Default = "default.fl";
    public const string Laws = "fusion.fl";

    /// <summary>Names that a library gained after its first release. A spec may have its own, from before it loads the library.</summary>
    private static readonly string[] Newcomers =
    [
        "shift_right_sticky", "quotient", "remainder", "signed_quotient", "signed_remainder", "leading_zeros", "population_count",
        "greater_from_top", "geq_from_top", "less_from_top", "leq_from_top",
        "proof_case", "with_order", "with_weakening", "case_name", "case_weakening", "check_each_case",
        "netlist_model",
    ];

    private static readonly Lazy<StandardLibrary> Installed = new(() => InterfaceReader.Read(Assembly.GetManifestResourceStream(InterfaceName)!));

    public static StandardLibrary Shared => Installed.Value;

    public static System.Reflection.Assembly Assembly => System.Reflection.Assembly.Load(AssemblyName);

    public IReadOnlyDictionary<string, Builtin> Builtins => builtins;

    /// <summary>Each library's own names, by its file name. The built-ins that users can name are one of them.</summary>
    public IReadOnlyDictionary<string, Scope> Libraries => libraries;

    /// <summary>The libraries that a spec can load.</summary>
    public IEnumerable<string> Loadable => libraries.Keys.Where(name => name is not (BuiltIn or Laws)).Order(StringComparer.OrdinalIgnoreCase);

    /// <summary>What every spec starts with.</summary>
    public Scope Prelude => field ??= libraries[BuiltIn].With(libraries[Default]).With(Scope.Empty with { Types = Fallback.Types });

    /// <summary>make_fsm and what it takes, which a spec may use with no load wherever it has no such name of its own.</summary>
    public Scope Fallback => libraries["EXE.fl"];

    public Primitive Call(string builtin, Site? site, params Term[] arguments) => new(builtins[builtin], arguments, site);

    public Scope? Find(string file)
    {
        var wanted = file == "defaults.fl" ? Default : file;
        return Loadable.FirstOrDefault(name => name.Equals(wanted, StringComparison.OrdinalIgnoreCase)) is { } found ? libraries[found] : null;
    }

    /// <summary>A scope after it loads a library. A newcomer never takes the place of a name that is there.</summary>
    public static Scope Loaded(Scope scope, Scope library) => scope.With(library with
    {
        Values = library.Values.RemoveRange(Newcomers.Where(scope.Values.ContainsKey)),
        Types = library.Types.RemoveRange(Newcomers.Where(scope.Types.ContainsKey)),
    });

    public string? Exporting(string name) => Loadable.FirstOrDefault(library => libraries[library].Values.ContainsKey(name));

    public Definition Law(string name) => (Definition)libraries[Laws].Values[name].Meaning;

    /// <summary>Whether it is append, which must stay a call for the laws of fusion to know it.</summary>
    public bool IsAppend(Definition definition) => definition.Name == "append" && libraries[Default].Values["append"].Meaning == definition;

    /// <summary>The name of the list function that is called, if the laws of fusion know it.</summary>
    public string? LawName(Apply call)
    {
        if (call.Callee is not { Name: "map" or "flat" or "append" or "itlist" or "upto" or "downto" or "fold" or "loop" } callee)
        {
            return null;
        }
        var home = libraries[callee.Name is "fold" or "loop" ? Laws : Default];
        return call.Arguments.Length == callee.Arity && home.Values[callee.Name].Meaning == callee ? callee.Name : null;
    }
}
