namespace Fl.Circuits;

/// <summary>An .exe file, which is one flat circuit and may also serve as a library cell.</summary>
internal sealed class ExeDesign(string path) : Design(path)
{
    private const int NoPlace = -1;

    private readonly Circuit circuit = ExeFile.Read(path);
    private Module? cell;

    public override IEnumerable<string> Names => [circuit.Name];

    public override Circuit Elaborate(string? top, Func<Module, Circuit> flatten) =>
        top is null || top == circuit.Name ? circuit : base.Elaborate(top, flatten);

    public override Module? Find(string name) => name == circuit.Name ? cell ??= AsCell() : null;

    private Module AsCell()
    {
        var (parts, place) = (circuit.Parts, new NetlistFile(Path, default)[NoPlace]);
        if (circuit.IsSwitchLevel)
        {
            throw place.Error($"{Path} holds transistors that are already compiled, so it cannot be a cell of another circuit",
                "use the netlist that it was made from");
        }
        var module = new Module(circuit.Name, place) { UsesTop = parts.UsesTop };
        for (var index = 0; index < circuit.NodeCount; index++)
        {
            foreach (var name in circuit.NamesOf(new Node(index)))
            {
                module.TryAlias(name, module.Net(circuit.NameOf(new Node(index)), NoPlace));
            }
        }
        foreach (var name in parts.Inputs)
        {
            module.AddPort(name, circuit.ExcitationOf(circuit.Find(name)) == Signal.X ? Direction.Input : Direction.Both, NoPlace);
        }
        foreach (var name in parts.Outputs.Except(parts.Inputs))
        {
            module.AddPort(name, Direction.Output, NoPlace);
        }
        var signals = module.Graph.Import(circuit.Gates, node => module[node], node => node);
        for (var index = 0; index < circuit.NodeCount; index++)
        {
            if (module.DriveOf(new Node(index)) != Drive.Input)
            {
                module.Assign(new Node(index), circuit.ExcitationOf(new Node(index)).Under(signals), place);
            }
        }
        module.Builder.InitialValues.AddRange(parts.InitialValues);
        module.Builder.Delays.AddRange(parts.Delays);
        module.Builder.Registers.AddRange(parts.Registers.Select(register => register with { Idle = register.Idle.Under(signals) }));
        return module;
    }
}
