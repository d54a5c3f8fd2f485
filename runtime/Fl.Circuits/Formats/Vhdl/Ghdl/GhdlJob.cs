using System.Text.RegularExpressions;
using Fl.Diagnostics;

namespace Fl.Circuits.Vhdl;

/// <summary>Has GHDL synthesise one top entity, with as many probes as it will take.</summary>
internal sealed partial class GhdlJob(GhdlProgram ghdl, List<VhdlText> texts, VhdlOutline outline, string[] options, string top)
{
    private const string Modern = "--std=08", Older = "--std=93c", NoInference = "-di";

    private string[] mode = [Modern, NoInference];

    public List<VhdlProbe> Probes { get; } = [.. outline.Declarations.Select((declaration, number) =>
        new VhdlProbe(number, declaration, declaration.Role == VhdlRole.Index ? VhdlShape.Logic : outline.Types.ShapeOf(declaration.Subtype)))];

    /// <summary>Why GHDL's own logical operators had to stay, if they had to.</summary>
    public Diagnostic? Unmended { get; private set; }

    /// <summary>The text of the netlist.</summary>
    public string Run()
    {
        texts.ForEach(text => new GhdlMends(isModern: true).RequireNoBypass(text, outline));
        var run = RunWith(Probes);
        if (run.Netlist is null)
        {
            var known = mode;
            ChooseMode();
            run = mode == known && Unmended is null ? run : RunWith(Probes);
        }

        // The design is sound without its probes, so one of them is at fault.
        while (run.Netlist is null && (WithdrawAt(run.Errors) || WithdrawCulprit()))
        {
            run = RunWith(Probes);
        }
        return run.Netlist ?? throw Refusal(run);
    }

    private static IEnumerable<(int, string)> Mends(VhdlText text) => GhdlBounds.Additions(text).Concat(new GhdlDefaults(text).Additions());

    private static bool HasSharedDrivers(GhdlRun run) => run.Errors.Exists(error => error.Message.Contains("multiple assignments", StringComparison.Ordinal));

    private GhdlRun RunWith(IEnumerable<VhdlProbe> probes, bool isMended = true)
    {
        var mends = new GhdlMends(isModern: mode[0] == Modern, mendsBounds: Unmended is null);
        var aliases = outline.Bodies.Where(_ => isMended).Select(body =>
            (Place: body, Text: mends.AliasesFor(outline.ContextOf(body)) + (body.Text[body.At - 2] == "of" ? GhdlDefaults.Declaration : "")));
        var byText = aliases.Concat(probes.Select(probe => (Place: probe.Declaration.After, probe.Text)))
            .ToLookup(added => added.Place.Text, added => (added.Place.At, added.Text));
        var copies = texts.Select(text => text.With([.. byText[text], .. isMended ? Mends(text) : []]));
        return ghdl.Run([.. copies, mends.File], [.. mode, .. options], top);
    }

    /// <summary>Finds a way in which the text as it stands can be read, or gives the error that VHDL-2008 has.</summary>
    private void ChooseMode()
    {
        var first = RunWith([], isMended: false);
        var run = first;
        if (run.Netlist is null && !HasSharedDrivers(run))
        {
            mode = [Older, NoInference];
            run = RunWith([], isMended: false);
        }

        // GHDL joins the three-state drivers of a signal only if it may infer storage too. It then refuses latches.
        if (HasSharedDrivers(run))
        {
            mode = mode[..1];
            first = run = RunWith([], isMended: false);
        }
        if (run.Netlist is null)
        {
            throw Refusal(first);
        }
        Unmended = RunWith([]) is { Netlist: null } whole ? Refusal(whole).Diagnostic : null;
        if (Unmended is not null && RunWith([]) is { Netlist: null } mended)
        {
            const string Note = "this happens only once the text is changed to avoid what GHDL 2.0 gets wrong";
            throw new DiagnosticException(Refusal(mended).Diagnostic with { Notes = [Note] });
        }
    }

    private bool WithdrawAt(List<GhdlError> errors)
    {
        var lines = errors.Where(error => error.File < texts.Count).Select(error => new SourceLine(texts[error.File].File.Path, error.Line)).ToHashSet();
        var blamed = Probes.FindAll(probe => probe.Shape is not null && lines.Contains(probe.Declaration.After.Text.LineOf(probe.Declaration.After.At)));
        return blamed.Count > 0 && WithdrawAmong(blamed);
    }

    private bool WithdrawCulprit() => WithdrawAmong(Probes.FindAll(probe => probe.Shape is not null));

    // Several probes share a line, and a crash names none, so the suspects are halved.
    private bool WithdrawAmong(List<VhdlProbe> suspects)
    {
        while (suspects.Count > 1)
        {
            var half = suspects[..(suspects.Count / 2)];
            suspects = RunWith(half).Netlist is null ? half : suspects[half.Count..];
        }
        return suspects is [var culprit] && culprit.Withdraw();
    }

    private DiagnosticException Refusal(GhdlRun run)
    {
        if (run.Errors is not [var error, ..] || error.File >= texts.Count)
        {
            return DiagnosticException.Error(Restore(run.Failure));
        }
        var file = texts[error.File].File;
        var lines = file.Decode().Split('\n');
        var line = lines[Math.Clamp(error.Line, 1, lines.Length) - 1];
        var offset = lines.Take(Math.Min(error.Line, lines.Length) - 1).Sum(earlier => earlier.Length + 1) + Math.Clamp(error.Column - 1, 0, line.Length);
        var hint = error.Message.Contains("not found in library", StringComparison.Ordinal) ? "name each further file with -file"
            : error.Message.Contains("cannot find resource library", StringComparison.Ordinal) ? "if the files are in that library, name it with -library"
            : error.Message.Contains("--latches", StringComparison.Ordinal) ? "a design with several drivers of one signal may not have a latch too"
            : null;
        var stray = Array.Find(line.Split("--")[0].ToCharArray(), letter => Spelling.DescribeLookalike(letter) is not null);
        return stray != default && hint is null
            ? file[offset - Math.Clamp(error.Column - 1, 0, line.Length) + line.IndexOf(stray, StringComparison.Ordinal)].BadCharacter(stray)
            : file[offset].Error($"GHDL: {Restore(error.Message).Replace(" (use --latches)", "", StringComparison.Ordinal)}", hint);
    }

    private string Restore(string message) => CopyName().Replace(message, name =>
        int.TryParse(name.Groups[1].ValueSpan, out var number) && number < texts.Count ? texts[number].File.Path : name.Value);

    [GeneratedRegex(@"flc_([0-9]+)\.vhd")]
    private static partial Regex CopyName();
}
