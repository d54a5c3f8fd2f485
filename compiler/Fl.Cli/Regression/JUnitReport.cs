using System.Globalization;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using Fl.Diagnostics;

namespace Fl.Cli.Regression;

/// <summary>Writes results as JUnit XML, by the schema of Jenkins (junit-10.xsd): a suite for each spec, and a case for each check.</summary>
internal static class JUnitReport
{
    public static void Write(string path, IEnumerable<SpecResult> results, double seconds)
    {
        var suites = results.Select(result => Counted(new XElement("testsuite", new XAttribute("name", Clean(result.Spec)), Time(result.Seconds), Cases(result),
            new XElement("system-out", Clean(result.Output)), new XElement("system-err", Clean(result.Messages)))));
        var document = new XDocument(Counted(new XElement("testsuites", new XAttribute("name", "flc test"), Time(seconds), suites)));

        // Jenkins's schema has this count on a suite only.
        document.Root!.SetAttributeValue("skipped", null);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        AtomicFile.Write(path, stream =>
        {
            var settings = new XmlWriterSettings { Indent = true, Encoding = new UTF8Encoding(false), NewLineHandling = NewLineHandling.Entitize };
            using var output = XmlWriter.Create(stream, settings);
            document.Save(output);
        });
    }

    private static IEnumerable<XElement> Cases(SpecResult result)
    {
        var skipped = result.IsSkipped ? Mark("skipped", "it passed before, on the same inputs", "") : null;
        var names = new HashSet<string>();
        foreach (var check in result.Checks)
        {
            // Some viewers keep one case of each name, so that a pass could hide a failure.
            var name = names.Add(check.Name) ? check.Name : $"{check.Name} (check {names.Count + 1})";
            names.Add(name);
            var kind = check.ReachedLimit ? "error" : "failure";
            yield return Case(name, check.Passed ? skipped : Mark(kind, check.Report.Trim().Split('\n')[0], check.Report));
        }

        // The spec itself is a case when its checks do not tell the whole story.
        if (result.Checks.Count == 0 || result.Status > Status.Refuted || (result.Status == Status.Refuted && result.Checks.All(check => check.Passed)))
        {
            yield return Case("(whole spec)", result.Status switch
            {
                Status.Success => skipped,
                Status.Refuted => Mark("failure", "verification failed", result.Messages),
                _ => Mark("error", result.Problem, result.Messages),
            });
        }

        XElement Case(string name, XElement? mark)
        {
            var share = Time(result.Seconds / Math.Max(1, result.Checks.Count));
            return new("testcase", new XAttribute("classname", Clean(result.Spec)), new XAttribute("name", Clean(name)), share, mark);
        }
    }

    private static XElement Mark(string kind, string message, string text) =>
        new(kind, new XAttribute("message", Clean(message)), kind == "skipped" ? null : new XAttribute("type", kind), Clean(text));

    private static XAttribute Time(double seconds) => new("time", seconds.ToString("F3", CultureInfo.InvariantCulture));

    private static XElement Counted(XElement group)
    {
        foreach (var (count, element) in ((string, string)[])[("tests", "testcase"), ("failures", "failure"), ("errors", "error"), ("skipped", "skipped")])
        {
            group.SetAttributeValue(count, group.Descendants(element).Count());
        }
        return group;
    }

    // XML cannot hold most control characters at all, even escaped.
    private static string Clean(string text) => string.Concat(text.EnumerateRunes().Select(Clean));

    private static string Clean(Rune letter) => !letter.IsBmp || XmlConvert.IsXmlChar((char)letter.Value) ? letter.ToString() : $"\\u{letter.Value:X4}";
}
