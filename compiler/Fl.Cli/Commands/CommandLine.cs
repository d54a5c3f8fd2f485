using System.CommandLine;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Diagnostics;

namespace Fl.Cli.Commands;

/// <summary>Declares the commands, and runs the one that the words ask for.</summary>
internal sealed class CommandLine
{
    private const int MostJobs = 1024;

    private readonly RootCommand root = new("Compiles and runs FL specifications. The words after -- are the FL value argv.");
    private readonly CommonOptionSet common;
    private readonly Terminal terminal;
    private readonly string[] arguments;

    private CommandLine(Terminal terminal, string[] arguments)
    {
        (this.terminal, this.arguments, common) = (terminal, arguments, new CommonOptionSet(root));
        root.Directives.Clear();
        var optionalSpec = new Argument<string?>("SPEC") { Description = "A spec, or an assembly that flc built", Arity = ArgumentArity.ZeroOrOne };
        var firstFile = Options.Named<string>("-f", "FILE", "A file for the top level to read first");
        root.Add(optionalSpec);
        root.Add(firstFile);
        Act(root, (parsed, options) => parsed.GetValue(optionalSpec) is not { } given ? ReplCommand.Run(parsed.GetValue(firstFile), options, terminal)
            : parsed.GetValue(firstFile) is not null ? throw DiagnosticException.Error("-f is for the top level, and cannot go with a spec")
            : RunCommand.Run(IsNoCommand(given), options, terminal));
        Add(root, new("repl", "Start the interactive top level") { firstFile },
            (parsed, options) => ReplCommand.Run(parsed.GetValue(firstFile), options, terminal));

        var spec = new Argument<string>("SPEC");
        var specs = new Argument<string[]>("SPEC") { Arity = ArgumentArity.OneOrMore };
        Add(root, new("run", "Compile a spec, or take it from the cache, and run it") { spec },
            (parsed, options) => RunCommand.Run(parsed.GetRequiredValue(spec), options, terminal));
        Add(root, new("check", "Parse and type-check specs, and run nothing") { specs },
            (parsed, options) => CheckCommand.Run(parsed.GetRequiredValue(specs), Timed(options), terminal));

        var (start, info) = (new NewCommand(), new InfoCommand());
        Add(root, start.Declare(), (parsed, options) => start.Run(parsed, Timed(options), terminal));
        Add(root, info.Declare(), (parsed, options) => info.Run(parsed, Timed(options), terminal));
        var convert = new ConvertCommand();
        Add(root, convert.Declare(), (parsed, options) => convert.Run(parsed, Timed(options), terminal));
        var (prove, equiv, cells) = (new ProveCommand(), new EquivCommand(), new CellsCommand());
        Add(root, prove.Declare(), (parsed, options) => prove.Run(parsed, options, terminal));
        Add(root, equiv.Declare(), (parsed, options) => equiv.Run(parsed, options, terminal));
        Add(root, cells.Declare(), (parsed, options) => cells.Run(parsed, options, terminal));

        Add(root, new("watch", "Run a spec again whenever a file that it read changes") { spec },
            (parsed, options) => WatchCommand.Run(parsed.GetRequiredValue(spec), options, terminal));
        DeclareBuild(spec);
        DeclareTest();
        var stdio = new Option<bool>("--stdio") { Hidden = true };
        Add(root, new("lsp", "Serve an editor, by the Language Server Protocol on standard input and output") { stdio },
            (_, options) => LspCommand.Run(options, terminal));
        DeclareHelp();
        Add(root, new("reference", "Print the reference page of the built-ins and libraries"), (_, _) => PrintReference());

        var cache = new Command("cache", "Show or empty the cache");
        root.Add(cache);
        Add(cache, new("dir", "Print the cache's folder"), (_, _) => CacheCommand.Show(terminal));
        Add(cache, new("clear", "Empty the cache"), (_, _) => CacheCommand.Clear());
    }

    public static Status Run(string[] words, Terminal terminal)
    {
        var dashes = Array.IndexOf(words, "--") is >= 0 and var at ? at : words.Length;
        var line = new CommandLine(terminal, words[Math.Min(dashes + 1, words.Length)..]);
        var parsed = line.root.Parse(words[..dashes], new ParserConfiguration { ResponseFileTokenReplacer = null });

        // The parser would take an unknown option for the name of a file.
        var operands = parsed.CommandResult.Children.OfType<System.CommandLine.Parsing.ArgumentResult>().SelectMany(argument => argument.Tokens);
        var stray = operands.FirstOrDefault(token => token.Value is ['-', _, ..]);
        if (stray is not null || parsed.Errors.Count > 0)
        {
            var known = parsed.CommandResult.Command.Options.Concat(line.root.Options).Select(option => option.Name);
            throw DiagnosticException.Error(stray is null ? parsed.Errors[0].Message : $"there is no option {stray.Value}", null,
                (stray is null ? null : Spelling.Suggest(stray.Value, known)) ?? "flc --help lists the commands and options");
        }
        return (Status)parsed.Invoke(new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
            Output = terminal.Output,
            Error = terminal.Errors,
        });
    }

    private void DeclareBuild(Argument<string> spec)
    {
        var output = Options.Named<string>("-o", "Name.dll", "The assembly to write; its symbols and documentation go beside it");
        output.Required = true;
        var cSharp = Options.Named<string>("--emit-cs", "FILE", "Also write the generated C#");
        var className = Options.Named<string>("--class", "Namespace.Name", "The class for .NET programs to use; by default the assembly's name");
        var dependencies = new Option<string>("--msbuild") { Hidden = true };
        var command = new Command("build", "Compile a spec to an assembly that runs without the compiler") { spec, output, cSharp, className, dependencies };
        Add(root, command, (parsed, options) =>
        {
            var (source, target) = (parsed.GetRequiredValue(spec), parsed.GetRequiredValue(output));
            var build = new BuildCommand(source, target, parsed.GetValue(cSharp), parsed.GetValue(className), parsed.GetValue(dependencies));
            return build.Run(Timed(options), terminal);
        });
    }

    private void DeclareHelp()
    {
        var topic = new Argument<string?>("TOPIC") { Description = "A command, a name of FL, or a library", Arity = ArgumentArity.ZeroOrOne };
        var shell = new Argument<string>("SHELL") { Description = "bash, zsh or fish" };
        Add(root, new("help", "Describe a command, a name of FL or a library") { topic },
            (parsed, _) => HelpCommand.Run(root, parsed.GetValue(topic), terminal));
        Add(root, new("completion", "Print a script that completes flc's words in a shell") { shell },
            (parsed, _) => ShellCompletion.PrintScript(parsed.GetRequiredValue(shell), terminal));
        Add(root, new("complete") { Hidden = true }, (_, _) => ShellCompletion.PrintCandidates(root, arguments, terminal));
    }

    private void DeclareTest()
    {
        var paths = new Argument<string[]>("PATH")
        {
            Description = "A spec, or a folder for the files named *spec.fl below it",
            Arity = ArgumentArity.OneOrMore,
        };
        var jobs = Options.Count("-j", MostJobs, "How many specs to run at once; by default one for each core, or with --slurm no limit");
        var junit = Options.Named<string>("--junit", "FILE", "Write the results as JUnit XML");
        var json = Options.Flag("--json", "Print the results as JSON, and the usual lines on standard error");
        var changed = Options.Flag("--changed", "Skip a spec whose last run passed on the same inputs");
        var slurm = Options.Flag("--slurm", "Run the specs as a Slurm job array");
        var sbatch = Options.Named<string[]>("--sbatch", "OPTION", "An option for sbatch, such as --sbatch=--mem=4G; repeatable");
        var shard = Options.Share("--shard", "Run only share I of N, from 1");
        var command = new Command("test", "Run specs as a regression; --timeout and --max-memory are for each spec")
        {
            paths, jobs, junit, json, shard, changed, slurm, sbatch,
        };
        Add(root, command, (parsed, options) =>
        {
            if (parsed.GetValue(sbatch) is [_, ..] && !parsed.GetValue(slurm))
            {
                throw DiagnosticException.Error("--sbatch needs --slurm");
            }
            var sbatchOptions = parsed.GetValue(slurm) ? parsed.GetValue(sbatch) ?? [] : null;
            var share = parsed.GetValue(shard) ?? (1, 1);
            var (report, onlyChanged) = (parsed.GetValue(junit), parsed.GetValue(changed));
            var test = new TestCommand(parsed.GetRequiredValue(paths), parsed.GetValue(jobs), share, report, onlyChanged, sbatchOptions);
            return (test with { PrintsJson = parsed.GetValue(json) }).Run(options, terminal);
        });

        var folder = new Argument<string>("FOLDER");
        Add(root, new("worker") { Hidden = true }, (_, options) => new Regression.Worker(options).Serve());
        Add(root, new("slurm-task") { Hidden = true, Arguments = { folder } },
            (parsed, options) => Regression.SlurmArray.RunTask(parsed.GetRequiredValue(folder), options));
    }

    private Status PrintReference()
    {
        terminal.Output.Write(Compiler.Statements.Help.ReferencePage(Compiler.Libraries.StandardLibrary.Shared));
        return Status.Success;
    }

    private string IsNoCommand(string word)
    {
        var commands = root.Subcommands.Where(command => !command.Hidden).Select(command => command.Name);
        var hint = Path.Exists(word) ? null : Spelling.Suggest(word, commands);
        return hint is null ? word : throw DiagnosticException.Error($"there is no command or file {word}", null, hint);
    }

    private void Add(Command parent, Command command, Func<ParseResult, CommonOptions, Status> action)
    {
        parent.Add(command);
        Act(command, action);
    }

    private void Act(Command command, Func<ParseResult, CommonOptions, Status> action) =>
        command.SetAction(parsed => (int)action(parsed, common.Read(parsed, arguments)));

    private CommonOptions Timed(CommonOptions options)
    {
        new Deadline(options, terminal).Start();
        return options;
    }
}
