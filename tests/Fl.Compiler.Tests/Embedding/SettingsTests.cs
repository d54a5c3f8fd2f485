using System.Text;
using Fl.Diagnostics;
using Fl.Runtime;

namespace Fl.Compiler.Tests;

public class SettingsTests
{
    private const string Sample = "# größe\nVOSS-LIBRARY-DIRECTORY = \"my lib\"\nprint_format = infix # a note\nSTEP-LIMIT=7\nDELAY-MODEL = BOUNDED-DELAY\nPRINT-TIME = FALSE\n";

    [TestCase("utf-8", "\r\n")]
    [TestCase("utf-16", "\t\r\n\r\n")]
    [TestCase("latin1", " \r")]
    public void A_file_reads_the_same_however_it_was_saved(string name, string newline)
    {
        var encoding = Encoding.GetEncoding(name);
        Assert.That(Read([.. encoding.Preamble, .. encoding.GetBytes(Sample.Replace("\n", newline).TrimEnd())]), Is.EqualTo(Read(Encoding.UTF8.GetBytes(Sample))).And.Not.EqualTo(new Settings()));
    }

    [TestCase("VOSS-LIBRARY-DIRECTORY = \u201Clib\u201D", "curly double quote")]
    [TestCase("PRINT\u2013TIME = TRUE", "typographic dash")]
    public void A_pasted_character_is_named(string line, string hint) =>
        Assert.That(Assert.Throws<DiagnosticException>(() => Read(Encoding.UTF8.GetBytes(line)))!.Diagnostic.Hint, Does.Contain(hint));

    [Test]
    public void Damaged_files_give_only_diagnostics()
    {
        var refused = 0;
        for (var seed = 0; seed < Mutator.Runs(1000); seed++)
        {
            try
            {
                Read(Encoding.UTF8.GetBytes(Mutator.Mutate(Sample, seed)));
            }
            catch (DiagnosticException refusal) when (refusal.Diagnostic.ToString().StartsWith(".vossrc:", StringComparison.Ordinal))
            {
                refused++;
            }
        }
        Assert.That(refused, Is.InRange(1, Mutator.Runs(1000) - 1));
    }

    private static Settings Read(byte[] bytes) => new Settings().With(SourceText.Decode(".vossrc", bytes), warning => throw new DiagnosticException(warning));
}
