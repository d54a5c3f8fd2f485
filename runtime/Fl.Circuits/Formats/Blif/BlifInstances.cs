namespace Fl.Circuits;

/// <summary>Reads a .subckt or .gate line, and the .cname and .param lines that follow it.</summary>
internal sealed class BlifInstances(LineScanner line, BlifNames names)
{
    private readonly HashSet<Module> withChecks = [];
    private Instance? lastInstance;

    /// <summary>Notes that another kind of line has come, to which a later .cname belongs.</summary>
    public void Close() => lastInstance = null;

    public void Read(Module model)
    {
        line.Expect(2, int.MaxValue, ".subckt MODEL [INSTANCE] FORMAL=ACTUAL ...");
        var cell = names.Plain(1);
        var named = line.Count > 2 && names.IndexOfEquals(line[2]) < 0;
        var instance = new Instance(named ? names.Plain(2) : $"{cell}_{model.Instances.Count}", cell, line.Place(1)) { Connections = [] };
        for (var word = named ? 3 : 2; word < line.Count; word++)
        {
            var equals = names.IndexOfEquals(line[word]);
            if (equals <= 0 || equals == line[word].Length - 1)
            {
                throw line.Error(word, "expected FORMAL=ACTUAL");
            }
            var formals = names.Bits(cell, line[word][..equals], line.Offset(word));
            var actuals = names.Bits(model.Name, line[word][(equals + 1)..], line.Offset(word) + equals + 1);
            if (formals.Length != actuals.Length)
            {
                throw line.Error(word, $"the port is {formals.Length} wide, and the signal is {actuals.Length} wide");
            }
            for (var bit = 0; bit < formals.Length; bit++)
            {
                instance.Connections.Add(new Connection(formals[bit], model.Net(actuals[bit], line.Offset(word) + equals + 1), line.Offset(word)));
            }
        }
        lastInstance = instance;
        if (cell is "$check" or "$assert" or "$assume" or "$cover" or "$live" or "$fair")
        {
            NoteCheck(model);
        }
        else if (cell != "$print")
        {
            model.Instances.Add(instance);
        }
    }

    public void ReadNote(string command)
    {
        // Yosys writes nothing for a value of no bits.
        if (command == ".param" && line.Count == 2 && lastInstance is { CellName: "$check" or "$print" })
        {
            return;
        }
        line.Expect(command == ".cname" ? 2 : 3, command == ".cname" ? 2 : int.MaxValue, command == ".cname" ? ".cname NAME" : ".param NAME VALUE");
        if (lastInstance is not null && command == ".cname")
        {
            lastInstance.Name = names.Plain(1);
        }
        else if (lastInstance is not null)
        {
            // Yosys writes a parameter's bits with no width or base.
            var value = line.String(2);
            var isBinary = !value.AsSpan().ContainsAnyExcept("01xz");
            (lastInstance.Parameters ??= new(StringComparer.OrdinalIgnoreCase))[line.String(1)] = isBinary ? $"'b{value}" : value;
        }
        else if (command == ".param")
        {
            throw line.Error(0, ".param must follow a .subckt");
        }
    }

    // Such a cell drives nothing. BLIF need not say which kind it is, so a proof of the design's assertions must not go ahead.
    private void NoteCheck(Module model)
    {
        if (withChecks.Add(model))
        {
            var place = $"{Path.GetFileName(line.Place(1).File.Path)}:{line.Place(1).Location?.Line}";
            var refusal = new Property(PropertyKind.Unsupported, 0, place, "BLIF does not keep what it checks; load the Verilog, or write AIGER");
            model.Assign(model.Net(refusal.NodeName, line.Offset(1)), Signal.Zero, line.Offset(1));
        }
    }
}
