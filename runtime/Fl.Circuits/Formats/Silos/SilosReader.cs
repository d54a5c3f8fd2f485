using System.Globalization;
using System.Text;

namespace Fl.Circuits.Silos;

/// <summary>Makes a module of a SILOS file's main circuit, and of each macro. Every gate takes one step.</summary>
internal sealed class SilosReader(NetlistFile file, Loader loader, Design design, Module module)
{
    // Whole delays, which a netlist that numbers its nets may have meant as inputs.
    private readonly List<Word> bareDelays = [];

    public static Design Read(NetlistFile file, Loader loader)
    {
        var design = new Design(file.Path);
        var main = new Module(file.Stem, file[0]) { Design = design, InfersPorts = true };
        var lines = SilosGrammar.Read(file);
        new SilosReader(file, loader, design, main).Fill([], lines);
        design.Main = Array.Exists(lines, line => line is Component or Call) ? main : null;
        if (FirstThreeState(lines) is { } gate)
        {
            loader.Warn("a .tbuf is read as its data and then its enable, though the Voss guide gives no order",
                file[gate.Function.Offset].Location, "check that this netlist has that order");
        }
        return design;
    }

    private static Component? FirstThreeState(Line[] lines) =>
        lines.Select(line => line is Macro macro ? FirstThreeState(macro.Body) : line as Component).FirstOrDefault(gate => gate?.Function.Text == ".tbuf");

    private void Fill(Word[] ports, Line[] lines)
    {
        var aliases = new AliasSets();
        foreach (var alias in lines.OfType<Alias>())
        {
            aliases.Join(alias.Name.Text, alias.Other.Text, alias.Name.Offset);
        }
        aliases.Declare(module);
        foreach (var port in ports)
        {
            module.AddPort(port.Text, Direction.Both, port.Offset);
        }
        foreach (var line in lines)
        {
            switch (line)
            {
                case Macro macro:
                    var inner = new Module(macro.Name.Text, file[macro.Name.Offset]);
                    design.Add(inner);
                    new SilosReader(file, loader, design, inner).Fill(macro.Ports, macro.Body);
                    break;
                case Call call:
                    var actuals = Array.ConvertAll(call.Actuals, Net);
                    module.Instances.Add(new Instance(call.Instance.Text, call.Macro.Text, file[call.Macro.Offset]) { Actuals = actuals });
                    break;
                case Component { Function.Text: ".clk" } clock:
                    module.Assign(Net(clock.Output), Constant(clock), clock.Output.Offset);
                    break;
                case Component gate:
                    AddGate(gate);
                    break;
            }
        }
        if (bareDelays.Find(delay => module.Builder.Names.Find(Encoding.UTF8.GetBytes(delay.Text)) >= 0) is { } doubtful)
        {
            loader.Warn($"\"{doubtful.Text}\" is read as a delay, though a net has that name", file[doubtful.Offset].Location,
                $"write a delay as {doubtful.Text},0 and an input as 1*{doubtful.Text}");
        }
    }

    private Node Net(Word name) => module.Net(name.Text, name.Offset);

    private Signal Constant(Component clock) =>
        clock.Operands is [{ Word.Text: "0" }, { IsNegated: false, Word.Text: ([_] or [not ('z' or 'Z'), _]) and [.., '0' or '1'] and var level }]
        ? Signal.One.NegatedIf(level[^1] == '0')
        : throw file[clock.Function.Offset].Error("a .clk can only hold a level from time 0, as in \"vdd .clk 0 S1\"", "drive a clock from the antecedent");

    private void AddGate(Component gate)
    {
        var (output, operands, graph) = (Net(gate.Output), gate.Operands, module.Graph);
        if (operands is [var rise, var fall, _, ..] && IsDelay(rise) && IsDelay(fall))
        {
            module.LoadedDelays.Add(new(output, new LoadedDelay(Number(rise.Word), Number(rise.Factor), Number(fall.Word), Number(fall.Factor))));
            bareDelays.AddRange(rise.Factor is null && fall.Factor is null ? [rise.Word, fall.Word] : []);
            operands = operands[2..];
        }
        else if (gate.Function.Text == ".tbuf")
        {
            // Its one step counts among the delays of the bus's other drivers.
            module.LoadedDelays.Add(new(output, new LoadedDelay(1, 0, 1, 0)));
        }
        var inputs = Array.ConvertAll(operands, Input);
        var (function, place) = (gate.Function.Text, file[gate.Function.Offset]);
        var needed = function switch { ".buf" or ".inv" => 1, ".tbuf" => 2, _ => inputs.Length };
        if (inputs.Length != needed)
        {
            throw place.Error($"{function} takes {needed} of these inputs, not {inputs.Length}", "delays come as a pair: rise, then fall");
        }
        if (function == ".tbuf")
        {
            module.AddDriver(output, Drive.Bus, inputs[1], inputs[0], gate.Output.Offset);
            return;
        }
        var value = function switch
        {
            ".buf" or ".inv" or ".and" or ".nand" => inputs.Aggregate(graph.And),
            ".or" or ".nor" => inputs.Aggregate(graph.Or),
            ".xor" or ".xnor" => inputs.Aggregate(graph.Xor),
            _ => throw place.Error($"\"{function}\" is not one of .buf .inv .and .nand .or .nor .xor .xnor .tbuf .clk"),
        };
        module.Assign(output, graph.Previous(value.NegatedIf(function is ".inv" or ".nand" or ".nor" or ".xnor")), gate.Output.Offset);
    }

    private static bool IsDelay(Operand operand) =>
        operand is { Load: null, IsNegated: false } && operand.Word.Text.All(letter => char.IsAsciiDigit(letter) || letter == '.');

    private Signal Input(Operand operand)
    {
        var node = operand.Factor is null ? Net(operand.Word)
            : throw file[operand.Word.Offset].Error("expected an input; delays come as a pair before the inputs");
        module.Loads.Add(new(node, operand.Load is null ? 1 : Number(operand.Load)));
        return module[node].NegatedIf(operand.IsNegated);
    }

    private double Number(Word? word) => word is null ? 0
        : double.TryParse(word.Text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var value) && value <= Limits.Delay ? value
        : throw file[word.Offset].Error($"expected a number from 0 to {Limits.Delay:N0}");
}
