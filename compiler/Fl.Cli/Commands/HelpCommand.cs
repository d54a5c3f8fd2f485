using System.CommandLine;
using Fl.Cli.Terminals;
using Fl.Compiler.Libraries;
using Fl.Compiler.Statements;
using Fl.Diagnostics;

namespace Fl.Cli.Commands;

/// <summary>flc help, about a command, a name of FL or a library.</summary>
internal static class HelpCommand
{
    private const string Opening = """
        To start: flc info DESIGN shows what a design has, flc new DESIGN writes a spec for it, and flc SPEC.fl runs that.
        flc help TOPIC describes a command, a name of FL or a library.


        """;

    public static IEnumerable<string> Topics =>
        StandardLibrary.Shared.Loadable.Append(StandardLibrary.BuiltIn).SelectMany(name => StandardLibrary.Shared.Libraries[name].Values.Keys.Append(name));

    public static Status Run(Command root, string? topic, Terminal terminal)
    {
        var library = StandardLibrary.Shared;
        var commands = root.Subcommands.Where(command => !command.Hidden).Select(command => command.Name).ToList();
        var isCommand = topic is null || commands.Contains(topic);
        if (isCommand)
        {
            terminal.Output.Write(topic is null ? Opening : "");
            root.Parse(topic is null ? ["--help"] : [topic, "--help"]).Invoke(new InvocationConfiguration { Output = terminal.Output });
        }
        if (topic is not null && (library.Prelude.Values.ContainsKey(topic) || library.Exporting(topic) is not null))
        {
            terminal.Output.Write(Help.About(topic, library.Prelude, library, new Location("", 1, 1, 0, "")));
        }
        else if (topic is not null && (topic == StandardLibrary.BuiltIn ? library.Libraries[topic] : library.Find(topic)) is { } names)
        {
            var described = names.Values.Keys.Order(StringComparer.OrdinalIgnoreCase);
            terminal.Output.Write(string.Concat(described.Select(name => Help.About(name, names, library, new Location("", 1, 1, 0, "")))));
        }
        else if (!isCommand)
        {
            var hint = Spelling.Suggest(topic!, commands.Concat(Topics)) ?? $"the libraries are {string.Join(", ", library.Loadable)}";
            throw DiagnosticException.Error($"there is no command, name or library {topic}", null, hint);
        }
        return Status.Success;
    }
}
