using System.Runtime.CompilerServices;
using Fl.Circuits;

namespace Fl.Simulation.Engine;

/// <summary>
/// The part of a circuit that some nodes depend on, sorted so that a cell follows its operands except inside a
/// zero-delay loop, whose cells are neighbours. A node that nothing forces is a wire, and has no cell.
/// </summary>
internal sealed class Cone
{
    private readonly Circuit circuit;
    private readonly PortTable ports;

    /// <summary>By gate: 0 if not reached, the least search number it leads to while open, and the complement of its signal once placed.</summary>
    private readonly int[] state;
    private readonly bool keepsState;
    private readonly Scratch scratch;

    /// <summary>Finished gates that wait for the rest of their loop.</summary>
    private readonly List<int> waiting = [];
    private int[] reached, gateOfCell;
    private Cell[] cells;
    private Frame[] frames = new Frame[64];
    private int reachedCount, delaysFollowed;
    private bool atTimeZeroOnly;

    /// <summary>Takes the cone of the watched ports and, if asked, of all nodes.</summary>
    /// <param name="keepsState">Whether <see cref="SignalOf"/> is wanted afterwards.</param>
    public Cone(Circuit circuit, PortTable ports, Scratch scratch, bool everyNode, bool keepsState)
    {
        (this.circuit, this.ports, this.scratch, this.keepsState) = (circuit, ports, scratch, keepsState);
        state = keepsState ? new int[circuit.Gates.Length] : scratch.ByGate(circuit);
        var expected = everyNode ? circuit.Gates.Length : 64;
        (cells, gateOfCell, reached) = (scratch.Cells.Take(expected), scratch.GatesOfCells.Take(expected), scratch.ReachedGates.Take(expected));
        try
        {
            Reach(Signal.Zero.Gate);
            Reach(Signal.X.Gate);
            for (var node = 0; everyNode && node < circuit.NodeCount; node++)
            {
                Reach(circuit.GateOf(new Node(node)));
            }
            ReachPorts(port => port.WatchedUntil > 1);
            // At time 0 every delay shows X, so what feeds it is of no interest.
            atTimeZeroOnly = true;
            ReachPorts(port => port.WatchedUntil == 1);
        }
        finally
        {
            for (var i = 0; !keepsState && i < reachedCount; i++)
            {
                state[reached[i]] = 0;
            }
            scratch.ReachedGates.Return(ref reached);
        }
    }

    public Cell[] Cells => cells;

    public bool IsByDepth { get; private set; }

    public int Count { get; private set; }

    /// <summary>The Previous and Held cells.</summary>
    public List<int> Delays { get; } = [];

    /// <summary>The first cell of each zero-delay loop, and the cell after its last, in rising order.</summary>
    public List<int> LoopStarts { get; } = [];

    public List<int> LoopEnds { get; } = [];

    public int GateOf(int cell) => gateOfCell[cell];

    public bool Contains(int gate) => state[gate] < 0;

    /// <summary>The signal over cells that carries a signal over gates.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Signal SignalOf(Signal signal) => new(~state[signal.Gate] ^ (signal.Code & 1));

    /// <summary>Renumbers the cells for <see cref="ScalarSweep"/>.</summary>
    public void SortByDepth()
    {
        var places = DepthOrder.Places(this);
        var (oldCells, oldGates) = (cells, gateOfCell);
        (cells, gateOfCell) = (new Cell[Count], new int[Count]);
        for (var old = 0; old < places.Length; old++)
        {
            var cell = oldCells[old];
            cell.A = Moved(cell.A);
            cell.B = cell.Arity > 1 ? Moved(cell.B) : cell.B;
            cell.C = cell.Arity > 2 ? Moved(cell.C) : cell.C;
            (cells[places[old]], gateOfCell[places[old]]) = (cell, oldGates[old]);
        }
        for (var i = 0; i < Delays.Count; i++)
        {
            Delays[i] = places[Delays[i]];
        }
        for (var i = 0; i < LoopStarts.Count; i++)
        {
            (LoopStarts[i], LoopEnds[i]) = (places[LoopStarts[i]], places[LoopEnds[i] - 1] + 1);
        }
        LoopStarts.Sort();
        LoopEnds.Sort();
        foreach (var port in ports.All)
        {
            (port.Signal, port.Cell, port.DrivenCell) = (new Signal(Moved(port.Signal.Code)), places[port.Cell], places[port.DrivenCell]);
        }
        for (var gate = 0; keepsState && gate < state.Length; gate++)
        {
            state[gate] = state[gate] < 0 ? ~Moved(~state[gate]) : state[gate];
        }
        IsByDepth = true;

        int Moved(int signal) => (places[signal >> 1] << 1) | (signal & 1);
    }

    public void ReturnArrays()
    {
        scratch.Cells.Return(ref cells);
        scratch.GatesOfCells.Return(ref gateOfCell);
    }

    private void ReachPorts(Predicate<Port> wanted)
    {
        foreach (var port in ports.All)
        {
            if (wanted(port))
            {
                Reach(circuit.GateOf(port.Node));
                port.Signal = SignalOf(Signal.Of(circuit.GateOf(port.Node)));
            }
        }
    }

    private void Reach(int gate)
    {
        Search(gate);
        for (; delaysFollowed < Delays.Count; delaysFollowed++)
        {
            var input = circuit.Gates[gateOfCell[Delays[delaysFollowed]]].A;
            Search(input.Gate);
            cells[Delays[delaysFollowed]].A = SignalOf(input).Code;
        }
    }

    // Pearce's strongly connected components, without recursion. It lists a component's gates in the order they finish.
    private void Search(int root)
    {
        if (state[root] != 0)
        {
            return;
        }
        var gates = circuit.Gates;
        Open(root, 0);
        for (var depth = 0; depth >= 0;)
        {
            ref var frame = ref frames[depth];
            ref readonly var gate = ref gates[frame.Gate];
            if (frame.Operand == (gate.Operation is Operation.Previous or Operation.Held ? 0 : gate.Arity))
            {
                Close(frame, gates);
                depth--;
                continue;
            }
            var operand = gate[frame.Operand].Gate;
            if (state[operand] == 0)
            {
                Open(operand, ++depth);
                continue;
            }
            frame.Operand++;
            if (state[operand] > 0)
            {
                frame.IsInLoop = true;
                state[frame.Gate] = Math.Min(state[frame.Gate], state[operand]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Open(int gate, int depth)
    {
        if (depth == frames.Length)
        {
            Array.Resize(ref frames, depth * 2);
        }
        MakeRoom(ref reached, reachedCount);
        reached[reachedCount++] = gate;
        state[gate] = reachedCount;
        frames[depth] = new Frame { Gate = gate, Number = reachedCount, WaitingBefore = waiting.Count };
    }

    private void Close(in Frame frame, ReadOnlySpan<Gate> gates)
    {
        if (!frame.IsInLoop)
        {
            state[frame.Gate] = ~Place(frame.Gate, gates[frame.Gate]).Code;
            return;
        }
        waiting.Add(frame.Gate);
        if (state[frame.Gate] < frame.Number)
        {
            return;
        }
        LoopStarts.Add(Count);
        for (var i = frame.WaitingBefore; i < waiting.Count; i++)
        {
            state[waiting[i]] = ~Signal.Of(Count + i - frame.WaitingBefore).Code;
        }
        for (var i = frame.WaitingBefore; i < waiting.Count; i++)
        {
            AddCell(waiting[i], gates[waiting[i]]);
        }
        LoopEnds.Add(Count);
        waiting.RemoveRange(frame.WaitingBefore, waiting.Count - frame.WaitingBefore);
    }

    private Signal Place(int index, in Gate gate)
    {
        return gate.Operation switch
        {
            Operation.Node when ports.Find(gate.Node) is not { IsForced: true } => SignalOf(gate.A),
            Operation.Previous or Operation.Held when atTimeZeroOnly => Signal.X,
            Operation.Driven when ports.Find(gate.Node) is not { IsForced: true, IsStored: false } => Signal.Zero,
            Operation.Driven when ports.Find(gate.Node) is { DrivenCell: > 0 } port => Signal.Of(port.DrivenCell),
            _ => AddCell(index, gate),
        };
    }

    private Signal AddCell(int index, in Gate gate)
    {
        var cell = new Cell { Operation = gate.Operation, B = gate.B.Code };
        cell.A = cell.Arity > 0 ? SignalOf(gate.A).Code : 0;
        cell.B = cell.Arity > 1 ? SignalOf(gate.B).Code : cell.B;
        cell.C = cell.Arity > 2 ? SignalOf(gate.C).Code : 0;
        switch (gate.Operation)
        {
            case Operation.Node:
                var port = ports.Find(gate.Node);
                cell.B = port?.Number ?? -1;
                port?.Cell = Count;
                break;
            case Operation.Driven:
                var driven = ports.Find(gate.Node)!;
                cell.B = driven.Number;
                driven.DrivenCell = Count;
                break;
            case Operation.Previous or Operation.Held:
                Delays.Add(Count);
                break;
        }
        MakeRoom(ref cells, Count);
        MakeRoom(ref gateOfCell, Count);
        (cells[Count], gateOfCell[Count]) = (cell, index);
        return Signal.Of(Count++);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MakeRoom<T>(ref T[] items, int count)
    {
        if (count == items.Length)
        {
            Array.Copy(items, items = new T[Math.Min(count * 4L, circuit.Gates.Length)], count);
        }
    }

    private struct Frame
    {
        public int Gate;
        public int Number;
        public int Operand;
        public int WaitingBefore;

        /// <summary>Whether an operand was still open or waiting, which puts both in one loop.</summary>
        public bool IsInLoop;
    }
}
