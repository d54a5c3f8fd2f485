using System.Numerics;
using Fl.Circuits;
using Fl.Simulation.Packing;

namespace Fl.Simulation.Engine;

/// <summary>
/// Stands in for the network and the delay lines while every value is a constant. It starts and ends between a step's
/// settling and its capture, when the values of the delays and the stimulus decide all others; so only those are handed
/// over. Meanwhile it keeps the network's watched cells up to date, and wakes their ports just as the network would.
/// </summary>
internal sealed class ScalarStretch
{
    private readonly Cone cone;
    private readonly Network network;
    private readonly Stimulus stimulus;
    private readonly List<Port> ports;
    private readonly ConeLanes lanes;
    private readonly PackedNetwork packed;
    private readonly Watch[] watches;

    public ScalarStretch(Circuit circuit, Cone cone, Network network, Stimulus stimulus, List<Port> ports, long time, long until)
    {
        (this.cone, this.network, this.stimulus, this.ports, Until) = (cone, network, stimulus, ports, until);
        lanes = new ConeLanes(cone, stimulus, stimulus.BusyPorts(until));
        VectorNames.Label(circuit, lanes.Graph);
        var watched = ports.FindAll(port => port.WatchedUntil > time && !lanes.TapOf(port.Signal.Code).IsConstant);
        watched.ForEach(port => lanes.Graph.Keep(lanes.TapOf(port.Signal.Code)));
        packed = new PackedNetwork(lanes.Graph);
        watches = WatchesOf(watched);
        foreach (var delay in cone.Delays)
        {
            packed.Remember(lanes.TapOf(cone.Cells[delay].A), network[delay].Bits);
        }
        lanes.Forced.ForEach(Force);
        packed.Settle();
        Array.ForEach(watches, watch => packed.TakeTouched(watch.Pack));
    }

    /// <summary>The first time that it cannot simulate.</summary>
    public long Until { get; }

    public long NextEvent(long now) => packed.IsMoving ? now + 1 : long.MaxValue;

    /// <summary>Takes a step, for which the stimulus has been advanced.</summary>
    public void Step()
    {
        packed.Release();
        ForceChanged(stimulus.Antecedent);
        ForceChanged(stimulus.Weakenings);
        packed.Settle();
        foreach (var watch in watches)
        {
            for (var touched = packed.TakeTouched(watch.Pack) & watch.Columns; touched != 0; touched &= touched - 1)
            {
                Report(watch.Ports[BitOperations.TrailingZeroCount(touched)]!);
            }
        }
    }

    /// <summary>Leaves the network as if it had taken the last step itself.</summary>
    public void End()
    {
        foreach (var delay in cone.Delays)
        {
            network[delay] = new DualRail(packed.EarlierValueOf(lanes.TapOf(cone.Cells[delay].A)));
        }
        network.Agenda.AddCellsAndDelays();
        network.Settle();
        network.Agenda.RemovePorts();
    }

    private Watch[] WatchesOf(List<Port> watched)
    {
        var byPack = new Watch?[packed.PackCount];
        foreach (var port in watched)
        {
            var lane = lanes.Graph[lanes.TapOf(port.Signal.Code).Lane];
            var watch = byPack[lane.Pack] ??= new Watch(lane.Pack);
            watch.Columns |= 1u << lane.Column;
            (watch.Ports[lane.Column] ??= []).Add(port);
        }
        return [.. byPack.OfType<Watch>()];
    }

    private void Report(List<Port> sharing)
    {
        foreach (var port in sharing)
        {
            var cell = port.Signal.Gate;
            network[cell] = new DualRail(packed.ValueOf(lanes.TapOf(cell << 1)));
            network.Agenda.Add(network.Agenda.FirstPort + port.Number);
        }
    }

    private void ForceChanged(Timeline timeline)
    {
        foreach (var number in timeline.Changed)
        {
            Force(ports[number].Cell);
            Force(ports[number].DrivenCell);
        }
    }

    private void Force(int index)
    {
        var lane = lanes.TapOf(index << 1).Lane;
        if (lanes.Graph[lane].Kind != LaneKind.Forced)
        {
            return;
        }
        var (isNode, port) = (cone.Cells[index].Operation == Operation.Node, cone.Cells[index].B);
        var asserted = isNode ? stimulus.Antecedent.ValueAt(port) : DualRail.Binary(stimulus.Antecedent.GuardAt(port));
        packed.Force(lane, asserted.Bits, stimulus.IsCut(port));
    }

    /// <summary>The ports that look at the columns of one pack.</summary>
    private sealed class Watch(int pack)
    {
        public int Pack => pack;

        public uint Columns { get; set; }

        public List<Port>?[] Ports { get; } = new List<Port>?[Packing.Pack.Width];
    }
}
