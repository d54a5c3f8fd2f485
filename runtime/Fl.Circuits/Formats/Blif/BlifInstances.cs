namespace Fl.Circuits;

/// <summary>Reads a .subckt or .gate line, and the .cname and .param lines that follow it.</summary>
internal sealed class BlifInstances(LineScanner line, BlifNames names)
{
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
        model.Instances.Add(lastInstance = instance);
    }

    public void ReadNote(string command)
    {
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
}
