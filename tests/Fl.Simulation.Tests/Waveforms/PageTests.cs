using System.Text.Json;
using System.Text.RegularExpressions;

namespace Fl.Simulation.Tests;

/// <summary>Opens pages in Chromium, and works them with a script added at the end.</summary>
public class PageTests
{
    private static string[] Drive(string page, string script)
    {
        File.AppendAllText(page, $$"""
            <script>
            const seen = [], note = (text) => seen.push(String(text));
            try { {{script}} } catch (fault) { note(fault); }
            document.body.dataset.seen = encodeURIComponent(JSON.stringify(seen));
            </script>
            """);
        var dom = OutsideProgram.Run("chromium", "--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--window-size=1280,900",
            $"--user-data-dir={page}.profile", "--dump-dom", new Uri(page).AbsoluteUri);
        return JsonSerializer.Deserialize<string[]>(Uri.UnescapeDataString(Regex.Match(dom, "data-seen=\"([^\"]*)\"").Groups[1].Value))!;
    }

    [Test]
    [Long]
    public void The_page_opens_at_the_failure_and_its_schematic_leads_to_the_source()
    {
        using var folder = new ScratchFolder();
        using var bench = Bench.Memory(8);
        var request = bench.WriteThenRead(8, 3);
        bench.Simulator.Run(request with { Options = new() { WaveformFile = folder["run.html"] }, Antecedent = [.. request.Antecedent.Skip(1)] });
        var seen = Drive(folder["run.html"], """
            const status = () => note(element("status").textContent);
            status();
            document.querySelector("#schematic .source").dispatchEvent(new MouseEvent("click"));
            status();
            search.value = "DIN[7";
            search.dispatchEvent(new Event("input"));
            note(state.rows.map((row) => row.label));
            element("zoom-in").click();
            note(state.span);
            element("to-failure").click();
            element("views").lastChild.click();
            status();
            note(performance.getEntriesByType("resource").length);
            """);
        Assert.That(seen, Is.EqualTo(new[]
        {
            "dout[7:0] at time 3 is XX, expected 0x00", "we at time 0 is X", "din[7:0]", "2", "dout[0] at time 3 is X, expected d0", "0",
        }));
    }

    [Test]
    [Long]
    public void Awkward_names_stay_text()
    {
        using var folder = new ScratchFolder();
        var seen = Drive(WaveformTests.WriteAwkward(folder["run.html"]), """
            note(document.title);
            note(document.querySelectorAll("script, b").length);
            state.rows.slice(0, 5).forEach((row) => note(row.label));
            """);
        Assert.That(seen, Is.EqualTo((string[])[WaveformTests.AwkwardNames[0], "3", .. WaveformTests.AwkwardNames]));
    }

    [Test]
    [Long]
    public void Drawing_a_thousand_signals_by_ten_thousand_steps_costs_only_what_is_in_sight()
    {
        const int Signals = 1000, Steps = 10_000;
        using var folder = new ScratchFolder();
        using var bench = new Bench();
        for (var i = 0; i < Signals; i++)
        {
            bench[$"s{i}_"] = bench.Graph.Previous(i == 0 ? bench["in"] : bench[$"s{i - 1}_"]);
        }
        bench.Simulator.Run(new SimulationRequest(bench.Circuit)
        {
            Options = new() { WaveformFile = folder["run.html"] },
            Antecedent = [.. Enumerable.Range(0, Steps / 5).Select(i => Bench.Is("in", i % 2 == 1, i * 5, (i + 1) * 5))],
            Traces = [.. Enumerable.Range(0, Signals).Select(i => new TraceWindow($"s{i}_", 0, Steps))],
        });
        var seen = Drive(folder["run.html"], """
            goTo({ node: "s999_", time: 9999 });
            note(element("status").textContent);
            let boxes = 0;
            Painter.prototype.box = () => { boxes++; };
            redraw();
            note(boxes > 1000 && boxes < 100000);
            note(unpacked[0].size < 100);
            """);
        Assert.That(seen, Is.EqualTo(new[] { "s999_ at time 9999 is 1", "true", "true" }));
    }
}
