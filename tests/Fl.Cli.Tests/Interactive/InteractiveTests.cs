namespace Fl.Cli.Tests;

public class InteractiveTests : SandboxTests
{
    [Test]
    public void Values_stay_computed_and_errors_lose_nothing()
    {
        Box.Write("first.fl", "let noisy = print \"computed\\n\" seq variable \"v\";");
        var outcome = Box.Pipe("noisy;\nlet noisy = 1 + T;\nlet f x =\n  x AND noisy; hd [];\n(f T, f F)\n; letrec deep n = 1 + deep n; deep 0;\nf noisy", "repl", "-f", "first.fl", "--max-memory", "64M");
        Assert.That(outcome.Output, Is.EqualTo("noisy::bool\ncomputed\nv\nf::(bool) -> (bool)\n(v,F)\ndeep::(*) -> (int)\nv\n"));
        Assert.That(outcome.Errors, Does.StartWith("<input>:2:17: error").And.Contain("<input>:4:16: error: Cannot compute hd").And.Contain("more memory"));
        Assert.That(outcome.Status, Is.EqualTo(3));
    }

    [TestCase("check \"a\" F;\n1;", 1)]
    [TestCase("1; quit; hd [];", 0)]
    [Long]
    public void Piped_input_ends_with_the_highest_status(string input, int status) => Assert.That(Box.Pipe(input).Status, Is.EqualTo(status));

    [TestCase("<&-", "")]
    [TestCase("<latin.fl", "größe\n")]
    [TestCase("<utf8.fl", "größe\n")]
    [TestCase("<utf16.fl", "größe\n")]
    [Long]
    public void Input_may_be_closed_or_in_any_encoding(string redirection, string output)
    {
        const string Text = "print \"größe\\n\";\n";
        File.WriteAllText(Box["latin.fl"], Text, System.Text.Encoding.Latin1);
        File.WriteAllText(Box["utf8.fl"], Text);
        File.WriteAllText(Box["utf16.fl"], Text, System.Text.Encoding.Unicode);
        Assert.That(Box.Execute("sh", "-c", $"exec \"$0\" {redirection}", Sandbox.Flc), Is.EqualTo(new Outcome(0, output, "")));
    }

    [Test]
    public void Help_gives_type_fixity_and_comment()
    {
        var output = Box.Pipe("help +;\nhelp isv;\n// Mine,\n// in two lines.\nlet mine = 1;\nhelp mine;\nprint_all_fns;").Output;
        Assert.That(output, Does.StartWith("+ :: int -> int -> int\n  infix 7\n  The sum.\nisv :: ").And.Contain("It needs load \"verification.fl\";"));
        Assert.That(output, Does.Contain("mine :: int\n  Mine, in two lines.\n").And.Contain("\nfst::((* # **)) -> (*)\n"));
    }

    [TestCase("xterm")]
    [TestCase("dumb")]
    [Long]
    public void In_a_terminal_Ctrl_C_stops_an_evaluation_that_can_be_asked_for_again(string term)
    {
        using var screen = new Screen(Box, $"TERM={term}");
        screen.Type("let wide = map (\\i. variable (int2str i)) (1 upto 80);", "wide::(bool list)");
        screen.Type("let slow =", "");
        screen.Type("  print \"go\" seq print \"ing\\n\" seq declare wide seq (firstn 40 wide = butfirstn 40 wide);", "slow::bool");
        screen.Type("slow;", "going");
        screen.Press("C-c", "interrupted");
        screen.Type("var_order (map int2str (interleave [1 upto 40, 41 upto 80]));", "");
        screen.Type("bdd_size [slow] + 1000;", "1119");
        screen.Press("C-d", "ended 0");
    }

    [Test]
    [Long]
    public void In_a_terminal_there_is_completion_history_colour_and_progress()
    {
        using var screen = new Screen(Box, "TERM=xterm");
        screen.Type("let quite_long = 40 + 2;", "quite_long::int");
        screen.Type("quite_", "quite_", enters: false);
        screen.Press("Tab", "│");
        screen.Press("Tab", ": quite_long");
        screen.Type(" * 100;", "4200");
        screen.Press("Up", "");
        screen.Press("BSpace", "");
        screen.Type("0;", "42000");
        Assert.That(screen.Text("-e"), Does.Match("\e\\[[0-9;]*35[0-9;]*mlet"));
        screen.Type("letrec spin n = spin n; spin 0;", " s, ");
        screen.Press("C-c", "interrupted");
        screen.Type("quit;", "ended 0");
    }

    [Test]
    [Long]
    public void Watch_runs_again_when_any_input_changes()
    {
        Box.Write("spec.fl", "load \"parts.fl\"; (x, outputs (load_exe \"c.blif\"));");
        Box.Write("c.blif", ".model c\n.outputs y\n.names y\n.end\n");
        using var process = Box.Start(Sandbox.Flc, "watch", "spec.fl");
        try
        {
            Assert.That(process.StandardError.ReadLine(), Does.Contain("cannot find parts.fl"));
            Box.Write("parts.fl", "let x = 1;");
            Assert.That(process.StandardOutput.ReadLine(), Is.EqualTo("(1,[\"y\"])"));
            Box.Write("c.blif", ".model c\n.outputs z\n.names z\n.end\n");
            Assert.That(process.StandardOutput.ReadLine(), Is.EqualTo("(1,[\"z\"])"));
            Box.Write("spec.fl", "\"stuck\"; letrec f n = f n; f 0;");
            Assert.That(process.StandardOutput.ReadLine(), Is.EqualTo("\"stuck\""));
            Box.Write("spec.fl", "\"free\";");
            Assert.That(process.StandardOutput.ReadLine(), Is.EqualTo("\"free\""));
        }
        finally
        {
            process.Kill();
        }
    }

    /// <summary>flc in a real pseudo-terminal, which tmux provides and reads.</summary>
    private sealed class Screen : IDisposable
    {
        private readonly Sandbox box;
        private readonly string tmux = Workspace.Program("tmux");

        public Screen(Sandbox box, string term)
        {
            this.box = box;
            (box.Variables["NO_COLOR"], box.Variables["FLC"]) = (null, Sandbox.Flc);
            Send("new-session", "-d", "-x", "150", "-y", "50", $"trap : INT; env --default-signal=INT {term} \"$FLC\" --set DYNAMIC-ORDERING=FALSE --max-memory 2G; echo ended $?; sleep 60");
            Expect("quit;\n:");
        }

        public string Text(params string[] flags) => Send(["capture-pane", "-p", .. flags]);

        public void Type(string text, string answer, bool enters = true)
        {
            // Keys that come all at once are taken for pasted text.
            Send("send-keys", "-l", text.EndsWith(';') ? text[..^1] + "\\;" : text);
            Expect(text.Trim());
            Press(enters ? "Enter" : null, answer);
        }

        public void Press(string? key, string answer)
        {
            Send(key is null ? ["has-session"] : ["send-keys", key]);
            Expect(answer);
            Thread.Sleep(400);
        }

        public void Dispose() => Send("kill-server");

        private void Expect(string text) => Sandbox.Await(() => Text().Contains(text), () => $"no \"{text}\" in:\n{Text()}");

        private string Send(params string[] command) => box.Execute(tmux, ["-u", "-f", "/dev/null", "-S", "tmux.socket", .. command]).Output;
    }
}
