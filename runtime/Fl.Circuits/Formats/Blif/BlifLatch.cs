namespace Fl.Circuits;

/// <summary>Reads a .latch line, with the vectors and controls that EXLIF adds.</summary>
internal sealed class BlifLatch(LineScanner line, BlifNames names, bool extended)
{
    public void Read(Module model)
    {
        line.Expect(3, int.MaxValue, ".latch INPUT OUTPUT [TYPE CONTROL] [INITIAL]");
        if (line.Count <= 4 && !extended)
        {
            var input = model[names.Scalar(model, 1)];
            var output = names.Scalar(model, 2);
            model.Assign(output, model.Graph.Previous(input), line.Offset(2));
            if (line.Count == 4)
            {
                Initialise(model, output, 3);
            }
            return;
        }
        var outputs = names.Nodes(model, 2);
        var data = names.Operand(model, line[1], line.Offset(1), outputs.Length);
        var (onEdge, activeLow) = (line.Is(3, "re") || line.Is(3, "fe"), line.Is(3, "fe") || line.Is(3, "al"));
        var typed = onEdge || activeLow || line.Is(3, "ah");
        if (typed)
        {
            line.Expect(5, int.MaxValue, "the latch's control signal");
        }
        var clock = typed && !line[4].SequenceEqual("NIL"u8) ? names.Operand(model, line[4], line.Offset(4), outputs.Length) : null;
        var controls = new Signal[]?[3];
        for (var word = typed ? 5 : 3; word < line.Count; word++)
        {
            var isControl = line[word] is [_, _, (byte)'=', _, ..] && clock is not null;
            var control = isControl ? Array.IndexOf(["en", "as", "ar"], line.String(word)[..2].ToLowerInvariant()) : -1;
            if (control >= 0)
            {
                controls[control] = controls[control] is null
                    ? names.Operand(model, line[word][3..], line.Offset(word) + 3, outputs.Length)
                    : throw line.Error(word, "the latch has this control already");
                continue;
            }
            foreach (var output in outputs)
            {
                Initialise(model, output, word);
            }
        }
        for (var bit = 0; bit < outputs.Length; bit++)
        {
            if (clock is null)
            {
                model.Assign(outputs[bit], model.Graph.Previous(data[bit]), line.Offset(2));
                continue;
            }
            new Latch(data[bit], clock[bit].NegatedIf(activeLow), onEdge)
            {
                Enable = controls[0]?[bit] ?? Signal.One,
                Set = controls[1]?[bit] ?? Signal.Zero,
                Reset = controls[2]?[bit] ?? Signal.Zero,
            }.Drive(model, outputs[bit], line.Offset(2));
        }
    }

    private void Initialise(Module model, Node output, int word)
    {
        if (line[word] is not [>= (byte)'0' and <= (byte)'3' and var digit])
        {
            var alternative = word == 3 ? "a latch type (re, fe, ah or al)" : "as=, ar=, en=";
            throw line.Error(word, $"expected {alternative}, or an initial value from 0 to 3");
        }
        if (digit < '2')
        {
            model.Builder.InitialValues.Add(new InitialValue(output, digit == '1'));
        }
    }
}
