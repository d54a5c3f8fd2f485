using System.Globalization;
using System.Text.RegularExpressions;

namespace Fl.Circuits.Tests;

/// <summary>Transistor cards, to be read both at switch level and by ngspice, with BSIM3 devices on 3.3 volts.</summary>
internal sealed class AnalogueBench
{
    private const double Supply = 3.3;

    private readonly List<string> cards = [];

    public AnalogueBench N(string drain, string gate, string source, double width, double length = 0.5) => Add(drain, gate, source, "vss down", width, length);

    public AnalogueBench P(string drain, string gate, string source, double width, double length = 0.5) => Add(drain, gate, source, "vdd up", width, length);

    public AnalogueBench Inverter(string input, string output, double n, double p, double length = 0.5) => N(output, input, "vss", n, length).P(output, input, "vdd", p, length);

    /// <summary>An inverter that drives only while one phase is 1 and the other 0.</summary>
    public AnalogueBench Gated(string input, string on, string off, string output, double n, double p)
    {
        var (low, high) = ($"low{cards.Count}", $"high{cards.Count}");
        return N(low, input, "vss", n).N(output, on, low, n).P(high, input, "vdd", p).P(output, off, high, p);
    }

    public AnalogueBench With(string card)
    {
        cards.Add(card);
        return this;
    }

    public Circuit Load(string ports, string options = "") =>
        Netlists.Read("bench.sp", $"*\n.model down nmos\n.model up pmos\n.subckt bench {ports} vdd vss\n{string.Join('\n', cards)}\n.ends\n", options);

    /// <summary>A node's level at some nanoseconds, a letter each: X if it is over a third of the swing from both rails.</summary>
    /// <param name="mobility">How many times better electrons move than holes.</param>
    public string Levels(string sources, string node, int[] times, double mobility = 2)
    {
        using var folder = new ScratchFolder();
        var deck = folder.Write("bench.cir", FormattableString.Invariant($"""
            A bench
            .model down nmos level=8 version=3.3.0 tox=9n vth0=0.6 u0=400
            .model up pmos level=8 version=3.3.0 tox=9n vth0=-0.65 u0={400 / mobility}
            {string.Join('\n', cards)}
            Vpower vdd 0 {Supply}
            Vground vss 0 0
            {sources}
            .control
            set num_threads=1
            tran 0.5n {times[^1] + 1}n
            {string.Join('\n', times.Select(time => $"meas tran level{time} find v({node}) at={time}n"))}
            quit 0
            .endc
            .end
            """));
        var volts = Regex.Matches(OutsideProgram.Run("ngspice", "-n", "-b", deck), @"level\d+\s*=\s*(\S+)").Select(found => double.Parse(found.Groups[1].Value, CultureInfo.InvariantCulture)).ToList();
        Assert.That(volts, Has.Count.EqualTo(times.Length));
        return string.Concat(volts.Select(level => level < Supply / 3 ? '0' : level > 2 * Supply / 3 ? '1' : 'X'));
    }

    private AnalogueBench Add(string drain, string gate, string source, string model, double width, double length) =>
        With(FormattableString.Invariant($"M{cards.Count} {drain} {gate} {source} {model} w={width}u l={length}u ad={width}p as={width}p pd={width + 2}u ps={width + 2}u"));
}
