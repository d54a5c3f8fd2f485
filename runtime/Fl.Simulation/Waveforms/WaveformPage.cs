using System.Net;
using System.Text;
using System.Text.Json;
using Fl.Circuits;
using Fl.Simulation.Explaining;

namespace Fl.Simulation.Waveforms;

/// <summary>One HTML file that holds the viewer and its data. The viewer's sources are in Page/, where the data's shape is given.</summary>
internal static class WaveformPage
{
    public static void Write(TextWriter output, string title, Chart chart, Explanation? explanation, Circuit circuit)
    {
        // The JSON writer escapes <, > and &, so no name can end the script that holds the data.
        var data = new MemoryStream();
        using (var json = new Utf8JsonWriter(data))
        {
            json.WriteStartObject();
            json.WriteString("title", title);
            json.WriteNumber("end", chart.End);
            WriteViews(json, chart, explanation);
            WriteFailure(json, explanation, circuit);
            json.WriteEndObject();
        }
        var parts = Resource("page.html").Split("@@");
        var scripts = Resource("tracks.js") + Resource("drawing.js") + Resource("page.js");
        string[] inserts = [WebUtility.HtmlEncode(title), Resource("page.css"), Encoding.UTF8.GetString(data.GetBuffer(), 0, (int)data.Length), scripts];
        for (var i = 0; i < parts.Length; i++)
        {
            output.Write(parts[i]);
            output.Write(i < inserts.Length ? inserts[i] : "");
        }
    }

    private static void WriteViews(Utf8JsonWriter json, Chart chart, Explanation? explanation)
    {
        var formulas = new Dictionary<string, int>();
        json.WriteStartArray("views");
        if (explanation is not null && chart.HasVariables)
        {
            WriteView(json, "Counterexample", chart.Scalar(), formulas);
        }
        WriteView(json, chart.HasVariables ? "Symbolic" : "Waveforms", chart.HasVariables ? chart.Symbolic() : chart.Scalar(), formulas);
        json.WriteEndArray();
        json.WriteStartArray("formulas");
        foreach (var formula in formulas.OrderBy(pair => pair.Value))
        {
            json.WriteStringValue(formula.Key);
        }
        json.WriteEndArray();
    }

    private static void WriteView(Utf8JsonWriter json, string name, List<Track> tracks, Dictionary<string, int> formulas)
    {
        var byName = tracks.ToDictionary(track => track.Name);
        json.WriteStartObject();
        json.WriteString("name", name);
        json.WriteStartArray("buses");
        foreach (var bus in Bus.Group(tracks.Select(track => track.Name)))
        {
            json.WriteStartObject();
            json.WriteString("name", bus.Name);
            json.WriteStartArray("bits");
            foreach (var track in bus.Bits.Select(bit => byName[bit]))
            {
                json.WriteStartObject();
                json.WriteString("name", track.Name);
                json.WriteString("actual", Pack(track.Changes, formulas));
                json.WriteString("expected", track.Expected is null ? null : Pack(track.Expected, formulas));
                json.WriteEndObject();
            }
            json.WriteEndArray();
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteFailure(Utf8JsonWriter json, Explanation? explanation, Circuit circuit)
    {
        if (explanation is null)
        {
            json.WriteNull("failure");
            return;
        }
        json.WriteStartObject("failure");
        json.WriteString("node", explanation.Node);
        json.WriteNumber("time", explanation.Time);
        json.WriteString("report", explanation.Report);
        json.WriteStartArray("lines");
        foreach (var (node, line) in CauseLines.Of(circuit, explanation))
        {
            json.WriteStartObject();
            json.WriteString("node", node);
            json.WriteString("place", $"{line}");
            json.WriteString("text", CauseLines.TextOf(line));
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteStartArray("causes");
        foreach (var cause in explanation.Causes)
        {
            json.WriteStartObject();
            json.WriteString("node", cause.Node);
            json.WriteNumber("time", cause.Time);
            json.WriteString("value", $"{Wording.Letter(cause.Value)}");
            json.WriteNumber("effect", cause.Effect);
            json.WriteString("origin", Wording.Label(cause.Origin));
            json.WriteBoolean("indirect", cause.IsIndirect);
            json.WriteEndObject();
        }
        json.WriteEndArray();
        json.WriteEndObject();
    }

    /// <summary>
    /// A change is a number: the time since the last, times 8, plus 0 to 4 for none, 0, 1, X and top, or 5 and then
    /// a second number, 16 times one more than the formula's index plus the levels. So most changes take one letter.
    /// </summary>
    private static string Pack(List<Change> changes, Dictionary<string, int> formulas)
    {
        var text = new StringBuilder();
        long last = 0;
        foreach (var (time, levels, formula) in changes)
        {
            var kind = levels switch { Levels.None => 0, Levels.Zero => 1, Levels.One => 2, Levels.X => 3, Levels.Top => 4, _ => 5 };
            Append(text, ((UInt128)(time - last) * 8) + (uint)kind);
            last = time;
            if (kind == 5)
            {
                var number = formula is null ? 0 : 1 + (formulas.TryAdd(formula, formulas.Count) ? formulas.Count - 1 : formulas[formula]);
                Append(text, (uint)((16 * number) + (int)levels));
            }
        }
        return text.ToString();
    }

    // Five bits to a letter, lowest first; a letter from the alphabet's second half says that more follow.
    private static void Append(StringBuilder text, UInt128 number)
    {
        const string Alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
        for (; number >= 32; number >>= 5)
        {
            text.Append(Alphabet[32 + (int)(number & 31)]);
        }
        text.Append(Alphabet[(int)number]);
    }

    private static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(WaveformPage).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd();
    }
}
