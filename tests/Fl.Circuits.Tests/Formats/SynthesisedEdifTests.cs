using System.Text.RegularExpressions;
using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

/// <summary>What Yosys writes, and its models of Xilinx's cells, behave as they do in Icarus.</summary>
public class SynthesisedEdifTests
{
    [TestCase("synth", "-pvector bra")]
    [TestCase("synth -flatten", "-pvector ang -attrprop")]
    [TestCase("synth_xilinx", "-pvector bra")]
    [Long]
    public void RandomNetlistsBehaveAsTheirVerilogTwins(string synthesis, string options)
    {
        for (var seed = 0; seed < Math.Max(1, Mutator.Runs(600) / 600); seed++)
        {
            var random = new Random(seed);
            string Pick(params string[] choices) => choices[random.Next(choices.Length)];
            string Range() => Pick("[3:0]", "[0:3]", "[5:2]", "[1:4]", "[1:-2]");
            string Term(int depth) => depth == 0 ? Pick("a", "A", "b", "r", "4'd9", "{a, b} >> 2") : $"({Term(depth - 1)} {Pick("+", "-", "^", "&", "|", "<", "*", $"? {Term(0)} :")} {Term(depth - 1)})";
            string Module(string name, string body) => $"module {name}(input clk, rst, input {Range()} a, input {Range()} A, input {Range()} b, output {Range()} y);\nreg {Range()} r;\n"
                + $"always @({Pick("posedge", "negedge")} clk{Pick("", " or posedge rst")}) if (rst) r <= {random.Next(16)}; else if ({Term(1)}) r <= {Term(2)};\n{body}\nendmodule\n";
            using var netlists = new Netlists().With("d.v", Module("part", $"assign y = {Pick("a", "r", $"r ^ {Term(2)}")};")
                + Module("d", $"wire [3:0] p, P; wire [3:0] i = {Term(2)}; part u(clk, rst, b, a, A, p), U(clk, rst, i, 4'd5, b, P); assign y = p ^ P + {Term(1)};"));

            // Not the source, since Yosys 0.23 synthesises a few of these wrongly.
            OutsideProgram.Run("yosys", "-q", "-p", $"read_verilog \"{netlists.Folder["d.v"]}\"; {synthesis} -top d; write_edif {options} \"{netlists.Folder["d.edf"]}\"; write_verilog -noattr -noexpr \"{netlists.Folder["twin.v"]}\"");

            // Data and the clock change at different steps, so that no race is left to either simulator.
            var rows = new List<int> { 1 << 12 };
            for (var time = 1; time < 120; time++)
            {
                rows.Add(time % 2 == 1 ? rows[^1] ^ (1 << 13) : (rows[^1] & (1 << 13)) | random.Next(1 << 12) | (time < 8 ? 1 << 12 : 0));
            }
            var circuit = netlists.Load("d.edf");
            var inputs = "clk rst a A b".Split(' ').SelectMany(port => circuit.Inputs.Where(input => input.Split('[')[0] == port));
            Compare(netlists, circuit, inputs, 14, 4, "d u(x[13], x[12], x[11:8], x[7:4], x[3:0], y);", rows, 8, netlists.Folder["twin.v"]);
        }
    }

    [Test]
    public void TheXilinxCellsAgreeWithYosysOwnModels()
    {
        string[] cells =
        [
            "INV I O", "IBUF I O", "OBUF I O", "BUFG I O", "OBUFT I T O", "LUT1 I0 O", "LUT2 I0 I1 O", "LUT3 I0 I1 I2 O", "LUT4 I0 I1 I2 I3 O", "LUT5 I0 I1 I2 I3 I4 O", "LUT6 I0 I1 I2 I3 I4 I5 O",
            "LUT6_2 I0 I1 I2 I3 I4 I5 O5", "LUT6_2 I0 I1 I2 I3 I4 I5 O6", "MUXCY CI DI S O", "MUXF5 I0 I1 S O", "MUXF9 I0 I1 S O", "XORCY CI LI O", "MULT_AND I0 I1 LO",
            "FDRE C CE D R Q", "FDRE_1 C CE D R Q", "FDSE C CE D S Q", "FDRSE C CE D R S Q", "FDCE C CE D CLR Q", "FDPE_1 C CE D PRE Q", "LDCE G GE D CLR Q", "LDPE G GE D PRE Q", "LDCPE G GE D CLR PRE Q",
        ];
        var (random, rows, verilog, blif) = (new Random(4), new List<int> { 0 }, "", "");
        foreach (var (at, cell) in cells.Select(cell => cell.Split(' ')).Index())
        {
            var nets = cell[1..].Select((port, place) => (Port: port, Net: place == cell.Length - 2 ? $"y[{cells.Length - 1 - at}]" : $"x[{place}]")).ToList();
            (string Name, string Bits) parameter = cell[0].StartsWith("LUT", StringComparison.Ordinal) ? ("INIT", string.Concat(Enumerable.Range(0, 1 << (nets.Count - 1)).Select(_ => random.Next(2))))
                : Regex.IsMatch(cell[0], "^(FDRE|FDCE|LDCE)$") ? ($"IS_{cell[0] switch { "FDRE" => "C", "FDCE" => "D", _ => "CLR" }}_INVERTED", "1") : default;
            verilog += $"{cell[0]} {(parameter.Name is null ? "" : $"#(.{parameter.Name}({parameter.Bits.Length}'b{parameter.Bits}))")} u{at}({string.Join(", ", nets.Select(net => $".{net.Port}({net.Net})"))});\n";
            blif += $".subckt {cell[0]} {string.Join(' ', nets.Select(net => $"{net.Port}={net.Net}"))}\n{(parameter.Name is null ? "" : $".param {parameter.Name} {parameter.Bits}\n")}";
        }
        while (rows.Count < 1500)
        {
            rows.Add(rows[^1] ^ (1 << random.Next(6)));
        }
        string Bits(string name, int count) => string.Join(' ', Enumerable.Range(0, count).Reverse().Select(bit => $"{name}[{bit}]"));
        using var netlists = new Netlists().With("d.blif", $".model d\n.inputs {Bits("x", 6)}\n.outputs {Bits("y", cells.Length)}\n{blif}.end\n");
        var circuit = netlists.Load("d.blif");
        Compare(netlists, circuit, circuit.Inputs, 6, cells.Length, verilog, rows, 200);
    }

    private static void Compare(Netlists netlists, Circuit circuit, IEnumerable<string> inputs, int width, int outputs, string instances, List<int> rows, int unsettled, params string[] sources)
    {
        var models = Path.Combine(Path.GetDirectoryName(Workspace.Program("yosys"))!, "..", "share", "yosys");
        Assume.That(Directory.Exists(models), "Yosys's cell models are not beside it");
        netlists.With("bench.v", $"module bench; reg [{width - 1}:0] x; wire [{outputs - 1}:0] y; {instances} initial begin\n{string.Concat(rows.Select(row => $"x = {row}; #1 $display(\"%b\", y);\n"))}end endmodule\n");
        OutsideProgram.Run("iverilog", ["-g2012", "-s", "bench", "-o", netlists.Folder["bench.vvp"], netlists.Folder["bench.v"], $"{models}/simcells.v", $"{models}/xilinx/cells_sim.v", .. sources]);
        var expected = OutsideProgram.Run("vvp", netlists.Folder["bench.vvp"]).ToUpperInvariant().Replace('Z', 'X').Split('\n')[unsettled..rows.Count];
        var actual = Waves(circuit, string.Join(' ', inputs.Select((input, at) => $"{input}={string.Concat(rows.Select(row => (row >> (width - 1 - at)) & 1))}")), string.Join(' ', circuit.Outputs)).Split(' ');
        Assert.That(Enumerable.Range(unsettled, expected.Length).Select(time => string.Concat(actual.Select(wave => wave.Split('=')[1][time]))), Is.EqualTo(expected), instances);
    }
}
