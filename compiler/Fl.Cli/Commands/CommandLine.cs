using System.CommandLine;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Diagnostics;

namespace Fl.Cli.Commands;

/// <summary>Declares the commands, and runs the one that the words ask for.</summary>
internal sealed class CommandLine
{
    private readonly RootCommand root = new("Compiles and runs FL specifications. The words after -- are the FL value argv.");
    private readonly CommonOptionSet common;
    private readonly Terminal terminal;
    private readonly string[] arguments;

    private CommandLine(Terminal terminal, string[] arguments)
    {
        (this.terminal, this.arguments, common) = (terminal, arguments, new CommonOptionSet(root));
        root.Directives.Clear();
        var optionalSpec = new Argument<string?>("SPEC") { Description = "A spec, or an assembly that flc built", Arity = ArgumentArity.ZeroOrOne };
        root.Add(optionalSpec);
        Act(root, (parsed, options) => RunCommand.Run(parsed.GetValue(optionalSpec)!, Timed(options), terminal));

        var spec = new Argument<string>("SPEC");
        var specs = new Argument<string[]>("SPEC") { Arity = ArgumentArity.OneOrMore };
        Add(root, new("run", "Compile a spec, or take it from the cache, and run it") { spec }, (parsed, options) => RunCommand.Run(parsed.GetRequiredValue(spec), Timed(options), terminal));
        Add(root, new("check", "Parse and type-check specs, and run nothing") { specs }, (parsed, options) => CheckCommand.Run(parsed.GetRequiredValue(specs), Timed(options), terminal));

        var convert = new ConvertCommand();
        Add(root, convert.Declare(), (parsed, options) => convert.Run(parsed, Timed(options), terminal));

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
