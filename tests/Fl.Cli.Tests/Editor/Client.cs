using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json.Nodes;
using StreamJsonRpc;

namespace Fl.Cli.Tests;

/// <summary>An editor's side of flc lsp. In the texts that it is given, a ^ stands for the cursor.</summary>
internal sealed class Client : IDisposable
{
    private readonly BlockingCollection<JsonNode> published = [];
    private readonly Sandbox box;
    private readonly Process process;
    private readonly JsonRpc rpc;
    private readonly HashSet<string> opened = [];
    private (string File, int Line, int Character) cursor;
    private int version;

    public Client(Sandbox box, params string[] arguments)
    {
        (this.box, process) = (box, box.Start(Sandbox.Flc, ["lsp", .. arguments]));
        var (sending, receiving) = (process.StandardInput.BaseStream, process.StandardOutput.BaseStream);
        rpc = new JsonRpc(new HeaderDelimitedMessageHandler(sending, receiving, new SystemTextJsonFormatter()));
        Action<JsonNode> receive = problems => published.Add(problems);
        var method = new JsonRpcMethodAttribute("textDocument/publishDiagnostics") { UseSingleObjectParameterDeserialization = true };
        rpc.AddLocalRpcMethod(receive.Method, receive.Target, method);
        rpc.StartListening();
        Request("initialize", new { rootUri = new Uri(box.Path).AbsoluteUri, capabilities = new { } });
    }

    /// <summary>A place as FILE:LINE:CHARACTER, counted from 0.</summary>
    public static string Show(JsonNode? place) => $"{Path.GetFileName((string)place!["uri"]!)}:{Start(place)}";

    public static string Start(JsonNode? ranged) => $"{ranged!["range"]!["start"]!["line"]}:{ranged["range"]!["start"]!["character"]}";

    public Client Type(string file, string marked)
    {
        var before = marked[..Math.Max(0, marked.IndexOf('^'))].Split('\n');
        var (text, uri) = (marked.Replace("^", ""), UriOf(file));
        cursor = (file, before.Length - 1, before[^1].Length);
        version++;
        var textDocument = new { uri, version, text };
        var sent = opened.Add(file) ? rpc.NotifyWithParameterObjectAsync("textDocument/didOpen", new { textDocument })
            : rpc.NotifyWithParameterObjectAsync("textDocument/didChange", new { textDocument, contentChanges = new[] { new { text } } });
        sent.GetAwaiter().GetResult();
        return this;
    }

    public JsonNode? Ask(string method, string newName = "") => Request($"textDocument/{method}",
        new { textDocument = new { uri = UriOf(cursor.File) }, position = new { line = cursor.Line, character = cursor.Character }, newName });

    public JsonNode? Request(string method, object given) => rpc.InvokeWithParameterObjectAsync<JsonNode?>(method, given).GetAwaiter().GetResult();

    /// <summary>The next diagnostics of the latest text, as LINE:CHARACTER MESSAGE, once there are at least so many.</summary>
    public string[] Problems(int least = 0)
    {
        while (published.TryTake(out var next, TimeSpan.FromMinutes(1)))
        {
            if ((int?)next["version"] == version && next["diagnostics"]!.AsArray() is var all && all.Count >= least)
            {
                return [.. all.Select(problem => $"{Start(problem)} {problem!["message"]}")];
            }
        }
        throw new TimeoutException("no such diagnostics came");
    }

    public void Dispose()
    {
        rpc.InvokeAsync("shutdown").GetAwaiter().GetResult();
        Assert.That(() => Request("workspace/symbol", new { query = "" }), Throws.InstanceOf<RemoteRpcException>().With.Message.Contains("not running"));
        rpc.NotifyAsync("exit").GetAwaiter().GetResult();
        var hasEnded = process.WaitForExit(TimeSpan.FromMinutes(1));
        process.Kill();
        Assert.That(hasEnded && process.ExitCode == 0, () => process.StandardError.ReadToEnd());
        rpc.Dispose();
        process.Dispose();
        published.Dispose();
    }

    private string UriOf(string file) => new Uri(box[file]).AbsoluteUri;
}
