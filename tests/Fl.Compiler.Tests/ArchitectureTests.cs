using System.Reflection;

namespace Fl.Compiler.Tests;

public class ArchitectureTests
{
    [TestCase("Fl.Bdd", "")]
    [TestCase("Fl.Diagnostics", "")]
    [TestCase("Fl.Circuits", "Fl.Diagnostics Superpower")]
    [TestCase("Fl.Simulation", "Fl.Bdd Fl.Circuits Fl.Diagnostics Fl.Logic")]
    [TestCase("Fl.Runtime", "Fl.Bdd Fl.Circuits Fl.Diagnostics Fl.Logic Fl.Simulation")]
    [TestCase("Fl.Stdlib", "Fl.Runtime")]
    [TestCase("Fl.Compiler", "Fl.Circuits Fl.Diagnostics Fl.Runtime Microsoft.CodeAnalysis Microsoft.CodeAnalysis.CSharp Mono.Cecil Superpower")]
    [TestCase("Fl.LanguageServer", "Fl.Circuits Fl.Compiler Fl.Diagnostics Fl.Runtime StreamJsonRpc Superpower")]
    public void A_library_uses_only_what_lies_below_it_and_never_the_console(string library, string allowed)
    {
        var used = Assembly.Load(library).GetReferencedAssemblies().Select(reference => reference.Name!).ToList();
        static bool IsFramework(string name) => name.Split('.') is ["System", _, ..] or ["Microsoft", "Win32", ..];
        Assert.That(used.Where(name => !IsFramework(name)), Is.SubsetOf(allowed.Split(' ')));
        Assert.That(used, Does.Not.Contain("System.Console"));
    }
}
