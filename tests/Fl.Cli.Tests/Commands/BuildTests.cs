using System.Numerics;
using System.Reflection.Metadata;
using System.Runtime.Loader;
using Fl.Cli.Running;
using Fl.Runtime;

namespace Fl.Cli.Tests;

public class BuildTests : SandboxTests
{
    private const string Spec = """
        load "arithm.fl";
        letrec even 0 = T /\ even n = odd (n - 1) /\ odd 0 = F /\ odd n = even (n - 1);
        check "sum" (bv2num (num2bv 4 3 add num2bv 4 4) = 7);
        even 30000000;
        hd argv;
        """;

    [Test]
    public void A_built_spec_is_deterministic_and_needs_no_sources_libraries_or_compiler()
    {
        Box.Write("spec.fl", Spec);
        Box.Run("build", "spec.fl", "-o", "first/Name.dll");
        Assert.That(Box.Run("build", "spec.fl", "-o", "Name.dll", "--emit-cs", "Name.cs"), Is.EqualTo(new Outcome(0, "", "")));
        Assert.That(File.ReadAllBytes(Box["Name.dll"]), Is.EqualTo(File.ReadAllBytes(Box["first/Name.dll"])));
        Assert.That(File.ReadAllText(Box["Name.cs"]), Does.Contain("#line 2 \"spec.fl\"").And.Contain("Integers.Subtract("));
        File.Delete(Box["spec.fl"]);
        Directory.CreateDirectory(Box["bare"]);
        foreach (var file in Directory.GetFiles(Path.GetDirectoryName(Sandbox.Flc)!).Where(file => !System.Text.RegularExpressions.Regex.IsMatch(Path.GetFileName(file), "CodeAnalysis|Fl.Compiler|Fl.Stdlib|deps.json")))
        {
            File.Copy(file, Box[$"bare/{Path.GetFileName(file)}"]);
        }
        var outcome = Box.Execute(Box["bare/flc"], "Name.dll");
        Assert.That((outcome.Output, outcome.Errors.Split('\n')[1]), Is.EqualTo(("PASS sum\nT\n", "    5 | hd argv;")), outcome.Errors);

        using var symbols = MetadataReaderProvider.FromPortablePdbStream(File.OpenRead(Box["Name.pdb"]));
        var reader = symbols.GetMetadataReader();
        var lines = reader.MethodDebugInformation.SelectMany(method => reader.GetMethodDebugInformation(method).GetSequencePoints())
            .Where(point => !point.IsHidden && reader.GetString(reader.GetDocument(point.Document).Name).EndsWith("spec.fl", StringComparison.Ordinal)).Select(point => point.StartLine);
        Assert.That(lines, Is.SupersetOf(new[] { 2, 3, 4, 5 }));
    }

    [TestCase("check \"one\" T;", typeof(Task<RunResult>))]
    [TestCase("let run_async = 1;", typeof(BigInteger))]
    [Long]
    public void The_class_has_RunAsync_unless_the_spec_takes_the_name(string spec, Type result)
    {
        Box.Write("spec.fl", spec);
        Box.Run("build", "spec.fl", "-o", "Name.dll");
        var built = new AssemblyLoadContext(null, isCollectible: true).LoadFromStream(new MemoryStream(File.ReadAllBytes(Box["Name.dll"]))).GetType("Name")!;
        Assert.That(built.GetProperty("RunAsync")?.PropertyType ?? built.GetMethod("RunAsync")?.ReturnType, Is.EqualTo(result));
    }

    [Test]
    [Long]
    public void Damaged_foreign_and_future_assemblies_are_refused()
    {
        Box.Write("spec.fl", "1;");
        Box.Run("build", "spec.fl", "-o", "Good.dll");
        var good = File.ReadAllBytes(Box["Good.dll"]);
        using var module = Mono.Cecil.ModuleDefinition.ReadModule(new MemoryStream(good));
        module.GetType("Fl.Generated.Spec").Fields.Single(field => field.Name == "Format").Constant = 999;
        module.GetType("Fl.Generated.Spec").Fields.Remove(module.GetType("Fl.Generated.Spec").Fields.Single(field => field.Name == "Optimised"));
        var future = new MemoryStream();
        module.Write(future);
        good[good.Length / 3] ^= 1;
        foreach (var (bytes, message) in new[] { (good, "damaged"), (File.ReadAllBytes(typeof(Session).Assembly.Location), "not an assembly that flc built"), (BuiltAssembly.Seal(future.ToArray()), "format version 999") })
        {
            File.WriteAllBytes(Box["Bad.dll"], bytes);
            Assert.That(Box.Run("Bad.dll"), Has.Property("Status").EqualTo(2).And.Property("Errors").Contain(message));
        }
    }

    [Test]
    public void An_assembly_of_format_1_still_runs() =>
        Assert.That(Box.Run(Path.Combine(Workspace.Root, "tests", "Fl.Cli.Tests", "Fixtures", "Format1.dll")).Output,
            Is.EqualTo(File.ReadAllText(Path.Combine(Workspace.Root, "tests", "Fl.Cli.Tests", "Fixtures", "Format1.out"))));

    [Test]
    [Long]
    public void The_class_carries_every_kind_of_value()
    {
        Box.Write("spec.fl", """
            // Doubles <it> & "more".
            let double_it class = 2 * class;
            let entry = (T, "n", [1, 2], (3, 4), 5);
            let swap (a, b) = (b, a);
            let same a b = a = b;
            let fold_pairs f = f 1 "x" + f 2 "yz";
            let scaler k = [\a. \b. k * a + b];
            lettype *a box = Empty | Full *a int int;
            let boxed = Full "s" 1 2;
            let size Empty = 0 /\ size (Full {_::string} a b) = a + b;
            let run = 7;
            let prove x = check "host" x;
            letrec depth n = n = 0 => 0 | 1 + depth (n - 1);
            let refuse why = 1 + error why;
            """);
        Assert.That(Box.Run("build", "spec.fl", "-o", "my-spec.dll", "--class", "Chips.Kinds").Errors, Is.Empty);
        Assert.That(File.ReadAllText(Box["my-spec.xml"]), Does.Contain("M:Chips.Kinds.DoubleIt(System.Numerics.BigInteger)").And.Contain("Doubles &lt;it&gt; &amp;"));
        using var session = new Session();
        using var other = new Session();
        dynamic spec = Activator.CreateInstance(new AssemblyLoadContext("test").LoadFromStream(new MemoryStream(File.ReadAllBytes(Box["my-spec.dll"]))).GetType("Chips.Kinds")!, session)!;
        var (x, y) = (session.Variable("x"), session.Variable("y"));

        Assert.That((BigInteger)spec.DoubleIt(BigInteger.Pow(10, 30)), Is.EqualTo(2 * BigInteger.Pow(10, 30)));
        (SymbolicBool Guard, string Node, IReadOnlyList<BigInteger> List, (BigInteger, BigInteger) Pair, BigInteger Last) entry = spec.Entry;
        Assert.That($"{entry.Guard} {entry.Node} {entry.List[1]} {entry.Pair} {entry.Last}", Is.EqualTo("T n 2 (3, 4) 5"));
        Assert.That(((string, Guid))spec.Swap((Guid.Empty, "s")), Is.EqualTo(("s", Guid.Empty)));
        Assert.That((SymbolicBool)spec.Same(x, y) == !(x ^ y));
        Assert.That((BigInteger)spec.FoldPairs((Func<BigInteger, string, BigInteger>)((n, text) => n * text.Length)), Is.EqualTo((BigInteger)5));
        Assert.That(((IReadOnlyList<Func<BigInteger, BigInteger, BigInteger>>)spec.Scaler(10))[0](2, 3), Is.EqualTo((BigInteger)23));
        Assert.That(((BigInteger)spec.Size(spec.Boxed), (BigInteger)spec.Size(spec.Full("t", 3, 4)), (BigInteger)spec.Run_), Is.EqualTo(((BigInteger)3, (BigInteger)7, (BigInteger)7)));
        Assert.That((BigInteger)spec.Depth(2_000_000), Is.EqualTo((BigInteger)2_000_000));
        spec.Prove(x | y);
        Assert.That(session.Checks.Single().Counterexample, Is.EquivalentTo(new Dictionary<string, bool> { ["x"] = false, ["y"] = false }));

        Assert.That(Assert.Throws<FlException>(() => spec.Refuse("no"))!.Diagnostic.Location!.Line, Is.EqualTo(14));
        Assert.Throws<FlException>(() => spec.Same(Guid.Empty, Guid.Empty));
        Assert.Throws<ArgumentException>(() => spec.Size(spec.Full(x, 3, 4)));
        Assert.Throws<ArgumentException>(() => spec.Same(x, other.Variable("x")));
        Assert.Throws<ArgumentNullException>(() => spec.Refuse(null));
    }
}
