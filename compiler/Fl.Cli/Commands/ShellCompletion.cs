using System.CommandLine;
using Fl.Cli.Terminals;
using Fl.Diagnostics;

namespace Fl.Cli.Commands;

/// <summary>flc completion. A shell's script asks the hidden command flc complete, so it never goes out of date, and adds files itself.</summary>
internal static class ShellCompletion
{
    private static readonly Dictionary<string, string> Scripts = new()
    {
        ["bash"] = """
            _flc() {
                local word
                COMPREPLY=()
                while IFS= read -r word; do
                    COMPREPLY+=("$word")
                done < <(flc complete -- "${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null; ((COMP_CWORD == 1)) && compgen -f -- "$2")
            }
            complete -o default -o filenames -F _flc flc
            """,
        ["zsh"] = """
            _flc() {
                compadd -- ${(f)"$(flc complete -- "${(@)words[2,CURRENT]}" 2>/dev/null)"}
                _files
            }
            compdef _flc flc
            """,
        ["fish"] = """
            function __flc_complete
                set -l before (commandline -opc)
                set -l current (commandline -ct)
                flc complete -- $before[2..] "$current" 2>/dev/null
            end
            complete -c flc -a '(__flc_complete)'
            """,
    };

    public static Status PrintScript(string shell, Terminal terminal)
    {
        var script = Scripts.GetValueOrDefault(shell)
            ?? throw DiagnosticException.Error($"there is no completion for {shell}", null, $"the shells are {string.Join(", ", Scripts.Keys)}");
        terminal.Output.Write(script + "\n");
        return Status.Success;
    }

    /// <param name="words">The words after flc, of which the last is being typed.</param>
    public static Status PrintCandidates(Command root, string[] words, Terminal terminal)
    {
        var (before, typed) = words is [.. var earlier, var last] ? (earlier, last) : ([], "");
        var command = before.Aggregate(root, (parent, word) => parent.Subcommands.FirstOrDefault(child => child.Name == word) ?? parent);
        var options = command.Options.Concat(root.Options.Where(option => option.Recursive)).Where(option => !option.Hidden).ToList();
        var awaitsValue = before is [.., var previous] && options.Exists(option => option.Name == previous && option.Arity.MinimumNumberOfValues > 0);
        static IEnumerable<string> Below(Command parent) => parent.Subcommands.Where(child => !child.Hidden).Select(child => child.Name);
        var candidates = awaitsValue || before.Contains("--") ? []
            : typed.StartsWith('-') ? options.Select(option => option.Name)
            : command.Name switch { "help" => Below(root).Concat(HelpCommand.Topics), "completion" => Scripts.Keys, _ => Below(command) };
        var fitting = candidates.Where(word => word.StartsWith(typed, StringComparison.Ordinal)).Distinct().Order(StringComparer.Ordinal);
        terminal.Output.Write(string.Concat(fitting.Select(word => word + "\n")));
        return Status.Success;
    }
}
