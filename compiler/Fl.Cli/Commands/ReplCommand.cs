using System.Runtime.InteropServices;
using System.Text;
using Fl.Cli.Caching;
using Fl.Cli.Interactive;
using Fl.Cli.Running;
using Fl.Cli.Terminals;
using Fl.Compiler.Syntax;
using Fl.Diagnostics;
using Fl.Runtime.Files;
using Fl.Runtime.Limits;

namespace Fl.Cli.Commands;

/// <summary>flc repl, and flc alone.</summary>
internal sealed class ReplCommand(TopLevel top, Terminal terminal)
{
    private const string InputName = "<input>";

    private readonly StringBuilder pending = new();
    private int nextLine = 1;
    private volatile bool isAtPrompt;

    public static Status Run(string? firstFile, CommonOptions options, Terminal terminal)
    {
        Warmup.Compiler();
        using var top = new TopLevel(options, terminal);
        using var thread = new DeepThread();
        thread.Run(() => new ReplCommand(top, terminal).Converse(firstFile, options));
        return Console.IsInputRedirected ? top.Status : Status.Success;
    }

    private void Converse(string? firstFile, CommonOptions options)
    {
        var isTyped = !Console.IsInputRedirected;
        using var interrupts = !isTyped ? null : PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
        var version = typeof(ReplCommand).Assembly.GetName().Version!.ToString(3);
        terminal.Errors.Write(isTyped ? $"flc {version}. End a statement with \";\". Type help; or quit;\n" : "");
        if (firstFile is not null)
        {
            top.Perform(SourceText.Decode(firstFile, SpecLoader.ReadSpec(firstFile)));
        }
        if (isTyped && Terminal.IsLive && !Console.IsOutputRedirected && Console.WindowWidth > 0)
        {
            Edit(options.NoCache ? null : CacheFolder.Open(_ => { })?.History);
        }
        else
        {
            ReadLines(isTyped);
        }
    }

    private void Interrupt(PosixSignalContext signal)
    {
        signal.Cancel = true;
        top.Interrupt();
        if (isAtPrompt)
        {
            lock (pending)
            {
                pending.Clear();
            }
            terminal.Errors.Write("\n: ");
        }
    }

    private void Edit(string? historyFile)
    {
        using var editor = new LineEditor(top.Compiler, historyFile);
        while (!top.HasQuit && editor.Read() is { } text)
        {
            Perform(text + "\n");
            terminal.EndLine();
        }
    }

    private void ReadLines(bool isTyped)
    {
        using var input = new StandardInput();
        while (!top.HasQuit)
        {
            terminal.Errors.Write(!isTyped ? "" : pending.Length == 0 ? ": " : "  ");
            isAtPrompt = true;
            var line = input.ReadLine();
            isAtPrompt = false;
            string? text = null;
            lock (pending)
            {
                if (pending.Append(line).Append('\n').Length > SourceFile.MaxBytes)
                {
                    throw DiagnosticException.Limit($"the statement is longer than the limit of {SourceFile.MaxBytes >> 20} MB");
                }
                if (line is null || ((line.Contains(';') || (pending.Length == 1 && isTyped)) && StatementText.IsComplete(pending.ToString())))
                {
                    text = pending.ToString();
                    pending.Clear();
                }
            }
            Perform(text ?? "");
            if (line is null)
            {
                return;
            }
        }
    }

    private void Perform(string text)
    {
        if (text.Length > 0)
        {
            top.Perform(new SourceText(InputName, text[..^1], nextLine));
            nextLine += text.Count(letter => letter == '\n');
        }
    }
}
