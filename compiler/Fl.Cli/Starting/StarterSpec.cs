using System.Text;
using Fl.Circuits;
using Fl.Simulation;
using Fl.Simulation.Explaining;
using Fl.Simulation.Surveying;
using static Fl.Cli.Starting.FlText;

namespace Fl.Cli.Starting;

/// <summary>Writes the first spec of a design. Its check states what a simulation showed, so it holds until the design changes.</summary>
internal sealed class StarterSpec
{
    private const int MostClaims = 200;
    private const int MostNamedBits = 24;
    private const int WidestSelector = 6;
    private const string LooseNodes = "single_inputs";
    private const string And = "\n    and ";

    private readonly StringBuilder text = new();
    private readonly FlText names = new([LooseNodes, "ckt", "period", "cycles", "clock", "reset", "any_inputs", "ant", "cons", "example", "load", "help"]);
    private readonly DesignSurvey survey;
    private readonly DesignProbe probe;
    private readonly List<Level> resets;
    private readonly List<Input> inputs;

    /// <param name="words">The options of load_circuit.</param>
    public StarterSpec(DesignSurvey survey, DesignProbe probe, string file, string[] words)
    {
        (this.survey, this.probe, resets) = (survey, probe, probe.FindResets());
        inputs = NameInputs();
        WriteOpening(file, words);
        WriteVariables();
        HasCheck = (resets.Count > 0 && WriteResetCheck()) || WriteExampleCheck();
    }

    /// <summary>False if no output or register ever had a value in the runs that were tried.</summary>
    public bool HasCheck { get; }

    public string Text => text.ToString();

    private static string Shown(string word) => word.Any(letter => char.IsWhiteSpace(letter) || letter is '"' or '\'') || word.Length == 0
        ? word.Contains('"') ? $"'{word}'" : $"\"{word}\"" : word;

    private static string Joined(IEnumerable<string> parts) => string.Join(And, parts.DefaultIfEmpty("[]"));

    private static string Claims(List<Level> known)
    {
        var values = known.ToDictionary(level => level.Node, level => level.IsHigh);
        string Claim(Bus vector) => vector.Bits is [var bit] ? $"{Quote(bit)} is {Truth(values[bit])}"
            : $"{Nodes(vector)} isv {Number([.. vector.Bits.Select(node => values[node])])}";
        var vectors = Bus.Group(values.Keys);
        var rest = vectors.Count > MostClaims ? $"// The first {MostClaims} of {vectors.Count}.\n    " : "";
        return rest + Joined(vectors.Take(MostClaims).Select(Claim));
    }

    private List<Input> NameInputs()
    {
        var free = survey.FreeInputs.Except(resets.Select(reset => reset.Node)).ToHashSet();
        var ports = Bus.Group(survey.FreeInputs.Where(free.Contains));
        var singles = ports.Where(port => port.Bits.Count == 1).Select(port => port.Bits[0]).ToHashSet();
        Input Named(Bus port) => new(names.Fresh(port.Bits.Count == 1 ? port.Name : port.Stem), port, Nodes(port));
        if (singles.Count <= MostNamedBits)
        {
            return ports.ConvertAll(Named);
        }
        var loose = new Bus("bits", -1, survey.InputsByUse().FindAll(singles.Contains));
        return [new Input(names.Fresh("bits"), loose, LooseNodes), .. ports.Where(port => port.Bits.Count > 1).Select(Named)];
    }

    private void Line(string line = "") => text.Append(line).Append('\n');

    private void WriteOpening(string file, string[] words)
    {
        Line($"// A spec of {Printable.Of(survey.Circuit.Name)}. `flc help NAME` describes any name that it uses.");
        Line("load \"verification.fl\"; load \"clocks.fl\"; load \"arithm.fl\";");
        Line();
        var loader = words.Length == 0 ? "load_exe" : $"load_circuit {Quote(string.Join(' ', words.Select(Shown)))}";
        Line($"let ckt = {loader} {Quote(file)};");
        if (Property.Of(survey.Circuit).Count > 0)
        {
            Line("// The design has assertions of its own, which `flc prove` checks for all time.");
        }
        Line();
        Line(survey.Clocks.Count switch
        {
            0 => "// There is no clock, so a cycle is one step.",
            1 => "// A cycle is two steps: the clock is 0, and then 1.",
            _ => "// A cycle is two steps. Here all the clocks run together, which may not be so in your system.",
        });
        Line($"let period = {survey.Period};");
        if (survey.Clocks.Count > 0)
        {
            Line($"let clock cycles = {Joined(survey.Clocks.Select(clock => $"rising_clock {Quote(clock)} period cycles"))};");
        }
        if (resets.Count > 0)
        {
            Line($"let reset active = {Joined(resets.Select(reset => $"{Quote(reset.Node)} is {(reset.IsHigh ? "active" : "NOT active")}"))};");
        }
    }

    private void WriteVariables()
    {
        Line();
        Line("// A variable for each bit of input. A vector starts with its highest bit.");
        foreach (var (name, port, nodes) in inputs)
        {
            if (nodes == LooseNodes)
            {
                Line($"let {nodes} = {Nodes(port)};");
            }
            var operand = nodes == LooseNodes || nodes[0] == '[' ? nodes : $"({nodes})";
            Line(port.Bits is [var bit] ? $"let {name} = variable {Quote(bit)};" : $"let {name} = map variable {operand};");
        }
        Line($"let any_inputs = {Joined(inputs.Select(input => input.Given(input.Name)))};");
        var vectors = inputs.FindAll(input => input.Width > 1);
        var widest = vectors.Select(input => input.Width).DefaultIfEmpty().Max();
        var early = vectors.FindAll(input => input.Nodes == LooseNodes || (input.Width <= WidestSelector && 2 * input.Width <= widest));
        var data = vectors.Except(early).Select(input => input.Name).ToList();
        var controls = inputs.Except(vectors).Select(input => input.Name).ToList();
        string[] parts =
        [
            .. controls.Count > 0 ? [$"[{Filled.Join(controls, 4)}]"] : Array.Empty<string>(),
            .. early.OrderBy(input => input.Width).Select(input => input.Name),
            .. data.Count > 1 ? [$"rev (interleave (map rev [{Filled.Join(data, 4)}]))"] : data,
        ];
        if (parts.Length > 0)
        {
            Line();
            Line("// The variable order: what selects comes first, and then the data, with bits of one weight together.");
            Line(parts is [var only] && data.Count < 2 ? $"declare {only};" : $"declare ({string.Join(" @ ", parts)});");
        }
    }

    private bool WriteResetCheck()
    {
        var (cycles, known) = probe.AfterReset(resets);
        if (known.Count == 0)
        {
            return false;
        }
        Line();
        Line("// After a reset these nodes have these values, whatever the state and the inputs were. The values were read");
        Line("// from the design, so compare them with what you intend. To go on, copy this check, drive inputs in a");
        Line("// later cycle with `in_cycle period k (...)`, and say what must follow.");
        string[] stimulus = ["in_cycles period 0 cycles (reset T and any_inputs)", "in_cycle period cycles (reset F)"];
        WriteCheck("reset gives these values", cycles, stimulus, known);
        return true;
    }

    private bool WriteExampleCheck()
    {
        var random = new Random(1);
        var example = inputs.ConvertAll(input => input.Port.Bits.Select(bit => new Level(bit, input.Width == 1 || random.Next(2) == 1)).ToList());
        var (cycles, known) = probe.Response([.. example.SelectMany(bits => bits), .. resets.Select(reset => reset with { IsHigh = !reset.IsHigh })]);
        Line();
        if (known.Count == 0)
        {
            Line("// No output had a value while the inputs were held, so the first check is yours to write. Its form is:");
            Line($"// check \"NAME\" (FSM \"\" ckt ({(survey.Clocks.Count > 0 ? "clock 2 and " : "")}in_cycle period 0 any_inputs)");
            Line("//     (in_phase period (0, 1) 1 (\"NODE\" is VALUE)) []);");
            return false;
        }
        Line("// The outputs were read from the design, for one example. To prove it for all inputs, put `any_inputs`");
        Line("// in place of `example`, and write each output as a function of the variables, such as `a add b`.");
        string Drive(Input input, List<Level> bits) => input.Given(input.Width == 1 ? Truth(bits[0].IsHigh) : Number(bits.ConvertAll(bit => bit.IsHigh)));
        Line($"let example = {Joined(inputs.Zip(example, Drive))};");
        string[] start = survey.Circuit.InitialValues.Count > 0 ? ["initial_state ckt"] : [];
        string[] stimulus = [.. start, $"in_cycles period 0 (cycles + 1) {(resets.Count > 0 ? "(reset F and example)" : "example")}"];
        WriteCheck("the example gives these outputs", cycles, stimulus, known);
        return true;
    }

    private void WriteCheck(string title, int cycles, string[] stimulus, List<Level> known)
    {
        Line($"let cycles = {cycles};");
        Line($"let ant = {Joined(survey.Clocks.Count > 0 ? ["clock (cycles + 1)", .. stimulus] : stimulus)};");
        Line($"let cons = in_phase period (0, 1) cycles (\n    {Claims(known)});");
        Line($"check {Quote(title)} (FSM \"\" ckt ant cons []);");
    }

    /// <summary>A port, the name of its variables, and the FL for its nodes.</summary>
    private sealed record Input(string Name, Bus Port, string Nodes)
    {
        public int Width => Port.Bits.Count;

        public string Given(string value) => Width == 1 ? $"{Quote(Port.Bits[0])} is {value}" : $"{Nodes} isv {value}";
    }
}
