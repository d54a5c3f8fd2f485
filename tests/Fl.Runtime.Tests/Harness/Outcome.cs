using Fl.Compiler;

namespace Fl.Runtime.Tests;

/// <summary>What running a spec gave.</summary>
internal sealed record Outcome(RunResult Result, string Output, string Messages)
{
    /// <summary>A two-bit adder with a registered sum, and the variables and assertion that suit it.</summary>
    private const string Preamble = """
        load "verification.fl"; load "arithm.fl"; load "cases.fl"; load "HighLowEx.fl";
        let ckt = load_exe "adder.blif";
        let a = variable_vector "a" 2; let b = variable_vector "b" 2;
        let drive a b = (node_vector "x" 2 isv a and node_vector "y" 2 isv b) for 1;
        let no_carry = "cin" is F for 1;
        let gives sum = node_vector "s" 2 isv sum from 1 to 2;

        """;

    private const string Adder = """
        .model adder
        .inputs x1 x0 y1 y0 cin
        .outputs s1 s0
        .names x0 y0 cin n0
        100 1
        010 1
        001 1
        111 1
        .names x0 y0 cin carry
        11- 1
        1-1 1
        -11 1
        .names x1 y1 carry n1
        100 1
        010 1
        001 1
        111 1
        .latch n0 s0
        .latch n1 s1
        .end
        """;

    public string[] Lines => Output.Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public static Compilation Compile(string text, string path)
    {
        var compilation = FlCompiler.Compile(text, path);
        Assert.That(compilation.Succeeded, string.Join('\n', compilation.Diagnostics));
        return compilation;
    }

    public static Outcome Of(CompiledSpec spec, SessionOptions options)
    {
        using StringWriter output = new(), messages = new();
        using var session = new Session(options with { Output = output, Messages = messages });
        return new Outcome(session.Run(spec), output.ToString(), messages.ToString());
    }

    /// <summary>Runs statements about the adder, with every safe point moving and reordering the BDDs unless told otherwise.</summary>
    public static Outcome OnAdder(string statements, SessionOptions? options = null)
    {
        using var folder = new ScratchFolder();
        folder.Write("adder.blif", Adder);
        using var compilation = Compile(Preamble + statements, folder["spec.fl"]);
        return Of(compilation.Spec, (options ?? new SessionOptions { Settings = new Settings().With("STRESS-BDDS", "TRUE") }) with { SearchFolders = [folder.Path] });
    }
}
