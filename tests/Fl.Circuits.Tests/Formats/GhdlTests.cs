using System.Text;
using static Fl.Circuits.Tests.Trajectory;

namespace Fl.Circuits.Tests;

/// <summary>Random dataflow and structural VHDL, with as few brackets as the language allows, settles to what GHDL says.</summary>
public class GhdlTests
{
    private const int Rows = 24, StepsToSettle = 40, DesignsInBatch = 10;

    private sealed record Bus(string Name, int Low, int Width, bool Ascends)
    {
        public string Type => $"bit_vector({Slice(0, Width)})";

        public IEnumerable<string> Nodes => Enumerable.Range(0, Width).Select(at => $"{Name}[{Index(at)}]");

        public int Index(int fromLeft) => Low + (Ascends ? fromLeft : Width - 1 - fromLeft);

        public string Slice(int first, int count) => $"{Index(first)} {(Ascends ? "to" : "DOWNTO")} {Index(first + count - 1)}";
    }

    private sealed record Entity(string Name, Bus[] Inputs, Bus Output, string Ports);

    [Test]
    [Long]
    public void RandomDesignsSettleAsInGhdl()
    {
        for (var batch = 0; batch < Math.Max(1, Mutator.Runs(600) / 600); batch++)
        {
            var (random, text, bench) = (new Random(batch), new StringBuilder(), new StringBuilder());
            var tops = Enumerable.Range(0, DesignsInBatch).Select(at => new Writer(random, text).Entity($"e{at}", new Writer(random, text).Entity($"c{at}", null))).ToList();
            var rows = Enumerable.Range(0, Rows).Select(_ => string.Concat(Enumerable.Range(0, 12).Select(_ => random.Next(2)))).ToList();
            bench.Append("use std.textio.all; entity bench is end; architecture b of bench is signal x : bit_vector(0 to 11); signal y : bit_vector(0 to 999); begin\n");
            bench.AppendJoin("", tops.Select((top, at) => $"u{at} : entity work.{top.Name} port map (x(0 to 3), x(4 to 7), x(8 to 11), y({4 * at} to {(4 * at) + 3}));\n"));
            bench.Append($"process variable l : line; begin {string.Concat(rows.Select(row => $"x <= \"{row}\"; wait for 1 ns; write(l, y); writeline(output, l);\n"))} wait; end process; end;");
            using var netlists = new Netlists().With("d.vhd", text.ToString()).With("bench.vhd", bench.ToString());

            // GHDL 2.0's default code generator, mcode, gets some of these wrong.
            OutsideProgram.Run("ghdl-gcc", "-a", $"--workdir={netlists.Folder.Path}", netlists.Folder["d.vhd"], netlists.Folder["bench.vhd"]);
            OutsideProgram.Run("ghdl-gcc", "-e", $"--workdir={netlists.Folder.Path}", "-o", netlists.Folder["bench"], "bench");
            var expected = OutsideProgram.Run(netlists.Folder["bench"]).Split('\n')[..Rows];
            foreach (var (at, top) in tops.Index())
            {
                var stimulus = top.Inputs.SelectMany(input => input.Nodes).Select((node, bit) => $"{node}={string.Concat(rows.Select(row => new string(row[bit], StepsToSettle)))}");
                var waves = Waves(netlists.Load("d.vhd", $"-top {top.Name}"), string.Join(' ', stimulus), string.Join(' ', top.Output.Nodes)).Split(' ').Select(wave => wave.Split('=')[1]).ToList();
                var actual = Enumerable.Range(1, Rows).Select(row => string.Concat(waves.Select(wave => wave[(row * StepsToSettle) - 1])));
                Assert.That(actual, Is.EqualTo(expected.Select(row => row.Substring(4 * at, 4))), $"{top.Name} of batch {batch}:\n{text}");
            }
        }
    }

    private sealed class Writer(Random random, StringBuilder text)
    {
        private readonly List<Bus> readable = [];
        private bool hasGuard;

        public Entity Entity(string name, Entity? cell)
        {
            var (inputs, output) = (new[] { NewBus("a"), NewBus("b"), NewBus("c") }, NewBus("y"));
            var ports = $"PORT ({string.Concat(inputs.Select(input => $"{input.Name} : {Pick("in ", "")}{input.Type} := {Literal(4)}; "))}y : out {output.Type});";
            var (constant, signals) = (NewBus("k"), new[] { NewBus("s"), NewBus("t"), NewBus("guard"), NewBus("v") });
            text.Append($"entity {name} is {ports} end;\narchitecture x of {name} is constant k : {constant.Type} := {Literal(4)};\n");
            text.AppendJoin("", signals.Select(signal => $"signal {signal.Name} : {signal.Type};\n")).Append(cell is null ? "" : $"component {cell.Name} {cell.Ports} end component;\n").Append("begin\n");
            readable.AddRange([.. inputs, constant]);
            foreach (var target in signals.Append(output))
            {
                text.Append(cell is not null && random.Next(2) == 0 ? Instance(cell, target) : Assignments(target)).Append(" -- y <= a;\n");
                readable.Add(target);
            }
            text.Append("end x;\n");
            return new Entity(name, inputs, output, ports);
        }

        private Bus NewBus(string name) => new(name, random.Next(3), 4, random.Next(2) == 0);

        private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

        private string Instance(Entity cell, Bus target)
        {
            var byPosition = random.Next(4);
            var named = cell.Inputs.Skip(byPosition).Select(port => random.Next(5) switch
            {
                0 => "",
                1 => $"{port.Name} => open",
                2 => $"{port.Name}({port.Slice(1, 3)}) => {Part(3)}, {port.Name}({port.Index(0)}) => {Part(0)}",
                _ => $"{port.Name} => {Part(4)}",
            }).Append($"Y => {target.Name}").Where(entry => entry != "").ToArray();
            random.Shuffle(named);
            return $"u{target.Name} : {cell.Name} port map ({string.Join(", ", Enumerable.Range(0, byPosition).Select(_ => Pick(Part(4), "open", Literal(4))).Concat(named))});";
        }

        private string Assignments(Bus target)
        {
            hasGuard = target.Name != "guard" && random.Next(3) == 0;
            var guard = hasGuard ? $"{Part(0)} /= {Factor(0, 1)}" : null;
            var body = random.Next(2) == 0 ? Assignment(target.Name, 4) : Assignment($"{target.Name}({target.Index(0)})", 0) + Assignment($"{target.Name}({target.Slice(1, 3)})", 3);
            hasGuard = false;
            return guard is null ? body : $"b{target.Name} : block ({guard}) begin {body} end block;";
        }

        // A width of 0 is a bit that is not a vector.
        private string Assignment(string target, int width) => random.Next(4) switch
        {
            0 => $"{target} <= {Logic(width, 2)} when {Condition(2)} else {Logic(width, 1)} when {Condition(1)} else {(width > 0 ? $"(others => {Logic(0, 1)})" : Literal(0))};\n",
            1 when random.Next(16) is var first => $"with {Pick("a", "b", "c")} select {target} <= {Logic(width, 1)} when X\"{first:X}\" | \"{first ^ 5:B4}\", {Logic(width, 1)} when B\"{first ^ 8:B4}\", {Logic(width, 2)} when others;\n",
            _ => $"{target} <= {Logic(width, 2)};\n",
        };

        private string Chain(Func<string> operand)
        {
            var word = Pick("and", "OR", "xor", "xnor", "nand", "nor");
            return string.Join($" {word} ", Enumerable.Range(0, random.Next(1, word[0] == 'n' ? 3 : 4)).Select(_ => operand()));
        }

        private string Condition(int depth) => Chain(() => random.Next(5) switch
        {
            0 when depth > 0 => $"not ({Condition(depth - 1)})",
            1 when hasGuard => "guard",
            2 => $"{Part(0)} = {Factor(0, depth)}",
            _ when random.Next(1, 4) is var width => $"{Pick("", "not ")}{Part(width)} {Pick("=", "/=")} {Joined(width, depth)}",
            _ => "true",
        });

        private string Logic(int width, int depth) => Chain(() => Joined(width, depth));

        private string Joined(int width, int depth) =>
            width > 1 && random.Next(2) == 0 && random.Next(width) is var left ? $"{Factor(left, depth)} & {Factor(width - Math.Max(1, left), depth)}" : Factor(width, depth);

        private string Factor(int width, int depth) => Pick("", "", "not ") + random.Next(6) switch
        {
            0 or 1 when depth > 0 => $"({Part(width)} xor ({Logic(width, depth - 1)}))",
            2 => $"({Part(width)} or {Pick(Literal(width), Part(width, withConstant: true))})",
            _ => Part(width),
        };

        // GHDL 2.0 cannot fold an xnor of constants.
        private string Part(int width, bool withConstant = false)
        {
            var choices = readable.FindAll(bus => !(hasGuard && bus.Name == "guard") && (withConstant || bus.Name != "k"));
            var bus = choices[random.Next(choices.Count)];
            return Pick(bus.Name, bus.Name.ToUpperInvariant()) + (width == 4 ? "" : width == 0 ? $"({bus.Index(random.Next(4))})" : $"({bus.Slice(random.Next(5 - width), width)})");
        }

        private string Literal(int width)
        {
            var value = random.Next(1 << Math.Max(1, width));
            var bits = Convert.ToString(value, 2).PadLeft(width, '0');
            return width == 0 ? $"'{value}'" : Pick($"\"{bits}\"", width == 4 ? $"x\"{value:x}\"" : width == 3 ? $"O\"{value}\"" : $"b\"{string.Join('_', bits.ToCharArray())}\"");
        }
    }
}
