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
        var firstFile = new Option<string>("-f") { Description = "A file for the top level to read first", HelpName = "FILE" };
        root.Add(optionalSpec);
        root.Add(firstFile);
        Act(root, (parsed, options) => parsed.GetValue(optionalSpec) is not { } given ? ReplCommand.Run(parsed.GetValue(firstFile), options, terminal)
            : parsed.GetValue(firstFile) is not null ? throw DiagnosticException.Error("-f is for the top level, and cannot go with a spec")
            : RunCommand.Run(IsNoCommand(given), Timed(options), terminal));
        Add(root, new("repl", "Start the interactive top level") { firstFile }, (parsed, options) => ReplCommand.Run(parsed.GetValue(firstFile), options, terminal));

        var spec = new Argument<string>("SPEC");
        var specs = new Argument<string[]>("SPEC") { Arity = ArgumentArity.OneOrMore };
        Add(root, new("run", "Compile a spec, or take it from the cache, and run it") { spec }, (parsed, options) => RunCommand.Run(parsed.GetRequiredValue(spec), Timed(options), terminal));
        Add(root, new("check", "Parse and type-check specs, and run nothing") { specs }, (parsed, options) => CheckCommand.Run(parsed.GetRequiredValue(specs), Timed(options), terminal));

        var convert = new ConvertCommand();
        Add(root, convert.Declare(), (parsed, options) => convert.Run(parsed, Timed(options), terminal));

        Add(root, new("watch", "Run a spec again whenever a file that it read changes") { spec }, (parsed, options) => WatchCommand.Run(parsed.GetRequiredValue(spec), options, terminal));
        DeclareBuild(spec);
        DeclareTest();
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
        var stray = parsed.CommandResult.Children.OfType<System.CommandLine.Parsing.ArgumentResult>().SelectMany(argument => argument.Tokens).FirstOrDefault(token => token.Value is ['-', _, ..]);
        if (stray is not null || parsed.Errors.Count > 0)
        {
            var known = parsed.CommandResult.Command.Options.Concat(line.root.Options).Select(option => option.Name);
            throw DiagnosticException.Error(stray is null ? parsed.Errors[0].Message : $"there is no option {stray.Value}", null,
                (stray is null ? null : Spelling.Suggest(stray.Value, known)) ?? "flc --help lists the commands and options");
        }
        return (Status)parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null, Output = terminal.Output, Error = terminal.Errors });
    }

    private void DeclareBuild(Argument<string> spec)
    {
        var output = new Option<string>("-o") { Description = "The assembly to write; its symbols and documentation go beside it", HelpName = "Name.dll", Required = true };
        var cSharp = new Option<string>("--emit-cs") { Description = "Also write the generated C#", HelpName = "FILE" };
        var className = new Option<string>("--class") { Description = "The class for .NET programs to use; by default the assembly's name", HelpName = "Namespace.Name" };
        var dependencies = new Option<string>("--msbuild") { Hidden = true };
        Add(root, new("build", "Compile a spec to an assembly that runs without the compiler") { spec, output, cSharp, className, dependencies }, (parsed, options) =>
            new BuildCommand(parsed.GetRequiredValue(spec), parsed.GetRequiredValue(output), parsed.GetValue(cSharp), parsed.GetValue(className), parsed.GetValue(dependencies)).Run(Timed(options), terminal));
    }

    private void DeclareTest()
    {
        var paths = new Argument<string[]>("PATH") { Description = "A spec, or a folder for the files named *spec.fl below it", Arity = ArgumentArity.OneOrMore };
        var jobs = new Option<int?>("-j") { Description = "How many specs to run at once; by default one for each core, or with --slurm no limit", HelpName = "N", CustomParser = result => CommonOptionSet.Count(result, MostJobs) };
        var junit = new Option<string>("--junit") { Description = "Write the results as JUnit XML", HelpName = "FILE" };
        var changed = new Option<bool>("--changed") { Description = "Skip a spec whose last run passed on the same inputs", Arity = ArgumentArity.Zero };
        var slurm = new Option<bool>("--slurm") { Description = "Run the specs as a Slurm job array", Arity = ArgumentArity.Zero };
        var sbatch = new Option<string[]>("--sbatch") { Description = "An option for sbatch, such as --sbatch=--mem=4G; repeatable", HelpName = "OPTION" };
        var shard = new Option<(int, int)?>("--shard")
        {
            Description = "Run only share I of N, from 1",
            HelpName = "I/N",
            CustomParser = result => result.Tokens[0].Value.Split('/') is [var i, var n] && int.TryParse(i, out var index) && int.TryParse(n, out var count) && index >= 1 && index <= count
                ? (index, count) : CommonOptionSet.Refuse<(int, int)>(result, "I/N, with I from 1 to N"),
        };
        Add(root, new("test", "Run specs as a regression; --timeout and --max-memory are for each spec") { paths, jobs, junit, shard, changed, slurm, sbatch }, (parsed, options) =>
            parsed.GetValue(sbatch) is [_, ..] && !parsed.GetValue(slurm) ? throw DiagnosticException.Error("--sbatch needs --slurm")
            : new TestCommand(parsed.GetRequiredValue(paths), parsed.GetValue(jobs), parsed.GetValue(shard) ?? (1, 1), parsed.GetValue(junit),
                parsed.GetValue(changed), parsed.GetValue(slurm) ? parsed.GetValue(sbatch) ?? [] : null).Run(options, terminal));

        var folder = new Argument<string>("FOLDER");
        Add(root, new("worker") { Hidden = true }, (_, options) => new Regression.Worker(options).Serve());
        Add(root, new("slurm-task") { Hidden = true, Arguments = { folder } }, (parsed, options) => Regression.SlurmArray.RunTask(parsed.GetRequiredValue(folder), options));
    }

    private Status PrintReference()
    {
        terminal.Output.Write(Compiler.Statements.Help.ReferencePage(Compiler.Libraries.StandardLibrary.Shared));
        return Status.Success;
    }

    private string IsNoCommand(string word) => !Path.Exists(word) && Spelling.Suggest(word, root.Subcommands.Where(command => !command.Hidden).Select(command => command.Name)) is { } hint
        ? throw DiagnosticException.Error($"there is no command or file {word}", null, hint) : word;

    private void Add(Command parent, Command command, Func<ParseResult, CommonOptions, Status> action)
    {
        parent.Add(command);
        Act(command, action);
    }

    private void Act(Command command, Func<ParseResult, CommonOptions, Status> action) => command.SetAction(parsed => (int)action(parsed, common.Read(parsed, arguments)));

    /// <summary>Makes --timeout end the whole process, whatever it is doing then.</summary>
    private CommonOptions Timed(CommonOptions options)
    {
        if (options.Timeout is { } seconds)
        {
            new Thread(() =>
            {
                Thread.Sleep(TimeSpan.FromSeconds(seconds));
                terminal.Exit(Faults.OutOfTime(seconds));
            })
            { IsBackground = true }.Start();
        }
        return options;
    }
}
