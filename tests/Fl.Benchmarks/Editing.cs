using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace Fl.Benchmarks;

/// <summary>How soon flc lsp answers an edit to a spec of 1,000 lines with its diagnostics.</summary>
internal sealed class Editing : Benchmark
{
    private const int Edits = 40;

    public override string Name => "editing";

    public override string Run(Bench bench)
    {
        using var server = bench.Converse("lsp");
        var clock = Stopwatch.StartNew();
        Send(server, new { jsonrpc = "2.0", id = 1, method = "initialize", @params = new { } });
        Receive(server);
        Notify(server, "didOpen", new { textDocument = new { uri = "untitled:long", version = 0, text = Spec(0) } }, "missing0");
        var first = clock.Elapsed.TotalMilliseconds;

        // A person reads before typing.
        Thread.Sleep(TimeSpan.FromSeconds(4));
        var times = Enumerable.Range(1, Edits).Select(version =>
        {
            var change = new { textDocument = new { uri = "untitled:long", version }, contentChanges = new[] { new { text = Spec(version) } } };
            clock.Restart();
            Notify(server, "didChange", change, $"missing{version}");
            return clock.Elapsed.TotalMilliseconds;
        }).Order().ToList();
        server.Kill();
        return $"the first diagnostics {first:F0} ms after the start; "
            + $"an edit {times[Edits / 2]:F0} ms in the median, and {times[^1]:F0} ms at worst (at most 200)";
    }

    /// <summary>Each line is a statement, and the last has an error that tells the version.</summary>
    private static string Spec(int version)
    {
        static string Line(int i) => i % 2 == 0
            ? $"letrec sum{i} [] = {i} /\\ sum{i} (x : rest) = (x < {i} => x + 1 | x * 2) + sum{i} rest;\n"
            : $"let ant{i} v = (\"in{i}\" is v from 0 to sum{i - 1} [1, 2]) and (bus \"d\" 8 isv map (\\b. b AND v) (variable_vector \"d\" 8) for 2);\n";
        return $"load \"verification.fl\"; load \"clocks.fl\";\n{string.Concat(Enumerable.Range(0, 998).Select(Line))}missing{version};\n";
    }

    private static void Notify(Process server, string method, object given, string expected)
    {
        Send(server, new { jsonrpc = "2.0", method = $"textDocument/{method}", @params = given });
        using var answer = JsonDocument.Parse(Receive(server));
        var problems = answer.RootElement.GetProperty("params").GetProperty("diagnostics");
        if (problems.GetArrayLength() != 1 || !problems.GetRawText().Contains(expected, StringComparison.Ordinal))
        {
            throw new InvalidOperationException($"the diagnostics are not just that of {expected}");
        }
    }

    private static void Send(Process server, object message)
    {
        var body = JsonSerializer.Serialize(message);
        server.StandardInput.Write($"Content-Length: {Encoding.UTF8.GetByteCount(body)}\r\n\r\n{body}");
    }

    // The answers are ASCII, so their bytes and their characters count the same.
    private static string Receive(Process server)
    {
        var header = server.StandardOutput.ReadLine() ?? throw new InvalidOperationException("flc ended early");
        var body = new char[int.Parse(header.Split(':')[1])];
        server.StandardOutput.ReadLine();
        server.StandardOutput.ReadBlock(body);
        return new string(body);
    }
}
