using System.Text.Json;
using System.Text.Json.Nodes;

namespace Fl.Cli.Regression;

/// <summary>Results as one JSON document, whose fields docs/regression.md lists.</summary>
internal static class JsonReport
{
    public static string Write(IEnumerable<SpecResult> results, Status status, double seconds)
    {
        var report = new JsonObject
        {
            ["version"] = 1,
            ["status"] = (int)status,
            ["seconds"] = Math.Round(seconds, 3),
            ["specs"] = new JsonArray([.. results.Select(Spec)]),
        };
        return report.ToJsonString(new JsonSerializerOptions { WriteIndented = true, NewLine = "\n" }) + "\n";
    }

    private static JsonObject Spec(SpecResult result) => new()
    {
        ["path"] = result.Spec,
        ["result"] = result.Label,
        ["seconds"] = Math.Round(result.Seconds, 3),
        ["problem"] = result.Problem,
        ["checks"] = new JsonArray([.. result.Checks.Select(Check)]),
        ["output"] = result.Output,
        ["messages"] = result.Messages,
    };

    private static JsonObject Check(CheckOutcome check) => new()
    {
        ["name"] = check.Name,
        ["result"] = check.Passed ? "PASS" : check.ReachedLimit ? "LIMIT" : "FAIL",
        ["report"] = check.Report,
    };
}
