using System.Text.Json;
using System.Text.Json.Serialization;
using System.Threading.Channels;
using Fl.Diagnostics;
using Fl.LanguageServer.Analysis;
using Fl.LanguageServer.Features;
using Fl.LanguageServer.Protocol;
using Fl.Runtime.Limits;
using StreamJsonRpc;

namespace Fl.LanguageServer;

// Messages are handled in their order, and all work takes turns on one deep thread. An edit only stores its text and asks
// for a round of diagnostics, so the edits that come during one round share the next, and nothing waits on a timer.

/// <summary>Speaks the Language Server Protocol over two streams.</summary>
internal sealed class Server : IDisposable
{
    private const int RequestFailed = -32803, NotInitialised = -32002, InvalidRequest = -32600;

    private static readonly object Capabilities = new
    {
        textDocumentSync = new { openClose = true, change = 1, save = true },
        hoverProvider = true,
        definitionProvider = true,
        referencesProvider = true,
        renameProvider = new { prepareProvider = true },
        documentSymbolProvider = true,
        workspaceSymbolProvider = true,
        completionProvider = new { triggerCharacters = new List<string> { "\"", "/", "[" } },
    };

    private readonly DeepThread thread = new();
    private readonly Channel<bool> rounds = Channel.CreateBounded<bool>(new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropWrite });
    private readonly TaskCompletionSource exited = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Dictionary<string, Problems> published = [];
    private readonly Workspace workspace;
    private readonly CircuitStore circuits;
    private readonly LibrarySources libraries;
    private readonly JsonRpc rpc;
    private Task? rehearsal;
    private bool isInitialised, isShutDown;

    public Server(Stream input, Stream output, ServerOptions options)
    {
        (workspace, libraries) = (new Workspace(options), new LibrarySources(options.LibraryFolder));
        circuits = new CircuitStore(folder => options.Circuits(folder, workspace.Roots), AskForRound);
        var formatter = new SystemTextJsonFormatter();
        formatter.JsonSerializerOptions.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        formatter.JsonSerializerOptions.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        rpc = new JsonRpc(new HeaderDelimitedMessageHandler(output, input, formatter));
        DeclareLifeCycle();
        DeclareDocuments();
        DeclareQuestions();
    }

    /// <summary>Serves until the client exits or goes away. True if it asked for a shutdown first.</summary>
    public bool Run()
    {
        rpc.StartListening();
        _ = Task.Run(PublishRoundsAsync);
        Task.WaitAny(rpc.Completion, exited.Task);
        return isShutDown;
    }

    // The deep thread is left to end with the process, since a round may still be using it.
    public void Dispose()
    {
        rounds.Writer.TryComplete();
        thread.Run(circuits.Dispose);
        rpc.Dispose();
    }

    private void DeclareLifeCycle()
    {
        On("initialize", (InitializeParams given) =>
        {
            var roots = given.WorkspaceFolders?.Select(folder => folder.Uri) ?? (given.RootUri is { } root ? [root] : []);
            workspace.Roots.AddRange(roots.Select(Coordinates.PathOf));
            isInitialised = true;
            return new { capabilities = Capabilities, serverInfo = new { name = "flc" } };
        });
        On("shutdown", (JsonElement _) => ShutDown());
        rpc.AddLocalRpcMethod("shutdown", ShutDown);
        On("exit", (JsonElement _) => exited.TrySetResult());
        rpc.AddLocalRpcMethod("exit", exited.TrySetResult);

        object? ShutDown()
        {
            isShutDown = true;
            return null;
        }
    }

    private void DeclareDocuments()
    {
        OnChange("textDocument/didOpen", (DocumentParams given) => workspace.Set(given.TextDocument.Uri, given.TextDocument.Version, given.TextDocument.Text));
        OnChange("textDocument/didClose", (DocumentParams given) => workspace.Set(given.TextDocument.Uri, null, null));
        OnChange("textDocument/didChange", (DocumentParams given) =>
            Array.ForEach(given.ContentChanges ?? [], change => workspace.Set(given.TextDocument.Uri, given.TextDocument.Version, change.Text)));
        OnChange("textDocument/didSave", (JsonElement _) => workspace.Forget());
        OnChange("workspace/didChangeWatchedFiles", (JsonElement _) => workspace.Forget());
    }

    private void DeclareQuestions()
    {
        var (navigation, renaming, completion) = (new Navigation(workspace, libraries), new Renaming(workspace), new Completion(circuits));
        OnPosition("hover", (spec, offset, _) => Navigation.Describe(spec, offset));
        OnPosition("definition", (spec, offset, _) => navigation.Definition(spec, offset));
        OnPosition("references", (spec, offset, given) => navigation.References(spec, offset, given.Context?.IncludeDeclaration ?? true));
        OnPosition("prepareRename", (spec, offset, _) => spec.Source.ExtentOf(Renaming.Subject(spec, offset).Span));
        OnPosition("rename", (spec, offset, given) => renaming.Rename(spec, offset, given.NewName));
        OnPosition("completion", (spec, offset, _) => completion.At(spec, offset));
        On("textDocument/documentSymbol", (DocumentParams given) => navigation.Symbols(workspace.Analyse(Coordinates.PathOf(given.TextDocument.Uri))));
        On("workspace/symbol", (SymbolQuery given) => navigation.Search(given.Query));
    }

    private void OnPosition(string method, Func<SpecAnalysis, int, PositionParams, object?> answer) => On($"textDocument/{method}", (PositionParams given) =>
    {
        var spec = workspace.Analyse(Coordinates.PathOf(given.TextDocument.Uri));
        return answer(spec, spec.Source.OffsetOf(given.Position), given);
    });

    private void OnChange<T>(string method, Action<T> change) => On(method, (T given) =>
    {
        change(given);
        AskForRound();
        return null;
    });

    private void On<T>(string method, Func<T, object?> answer)
    {
        var handler = (T given) =>
        {
            if (method != "exit" && (isShutDown || !(isInitialised || method == "initialize")))
            {
                throw new LocalRpcException("the server is not running") { ErrorCode = isShutDown ? InvalidRequest : NotInitialised };
            }
            try
            {
                return InTurn(() => answer(given));
            }
            catch (DiagnosticException refusal)
            {
                throw new LocalRpcException(refusal.Diagnostic.Message) { ErrorCode = RequestFailed };
            }
        };
        rpc.AddLocalRpcMethod(handler.Method, handler.Target, new JsonRpcMethodAttribute(method) { UseSingleObjectParameterDeserialization = true });
    }

    private T InTurn<T>(Func<T> work)
    {
        T result = default!;
        thread.Run(() => result = work());
        return result;
    }

    private void AskForRound() => rounds.Writer.TryWrite(true);

    private async Task PublishRoundsAsync()
    {
        await foreach (var _ in rounds.Reader.ReadAllAsync())
        {
            var documents = InTurn(() => workspace.Documents.ToList());
            foreach (var closed in published.Keys.Except(documents.Select(document => document.Uri)).ToList())
            {
                published.Remove(closed);
                await rpc.NotifyWithParameterObjectAsync("textDocument/publishDiagnostics", new Problems(closed, null, []));
            }
            foreach (var problems in documents.Select(document => InTurn(() => ProblemsOf(document.Uri))).OfType<Problems>().Where(IsNews))
            {
                await rpc.NotifyWithParameterObjectAsync("textDocument/publishDiagnostics", published[problems.Uri] = problems);
            }
            thread.Run(circuits.Sweep);
            rehearsal ??= Rehearsal.Start(documents);
        }
    }

    private bool IsNews(Problems now) =>
        published.GetValueOrDefault(now.Uri) is not { } before || before.Version != now.Version || !before.Diagnostics.SequenceEqual(now.Diagnostics);

    private Problems? ProblemsOf(string uri)
    {
        if (workspace.Documents.Find(open => open.Uri == uri) is not var (_, version, source))
        {
            return null;
        }
        try
        {
            // A library uses built-ins that a spec cannot name.
            return new Problems(uri, version, libraries.Holds(source.Path) ? [] : new ProblemList(workspace, circuits).Of(workspace.Analyse(source.Path)));
        }
        catch (Exception fault)
        {
            var message = fault switch
            {
                DiagnosticException { Diagnostic.Location: { } place } => $"{place}: {fault.Message}",
                DiagnosticException or IOException or UnauthorizedAccessException => fault.Message,
                _ => $"flc has a bug: {fault.Message}",
            };
            return new Problems(uri, version, [new Problem(new Extent(new(0, 0), new(0, 1)), ProblemSeverity.Error, message)]);
        }
    }
}
