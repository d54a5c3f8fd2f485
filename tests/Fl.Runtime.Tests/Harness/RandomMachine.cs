namespace Fl.Runtime.Tests;

/// <summary>A small clocked circuit in BLIF, with unset registers and an X, and what its states do, found by enumerating them.</summary>
internal sealed class RandomMachine
{
    private const int Inputs = 2;

    private readonly int registers;
    private readonly bool?[] initial;

    /// <summary>Each is a conjunction, or its negation, of two earlier signals: the inputs, the registers, an X, and the gates.</summary>
    private readonly List<(int Left, bool LeftIs, int Right, bool RightIs, bool Gives)> gates = [];

    /// <summary>The signals of the next state, then of the assumption, then of the claim.</summary>
    private readonly int[] taps;

    public RandomMachine(int seed)
    {
        var random = new Random(seed);
        registers = random.Next(2, 6);
        initial = [.. Enumerable.Range(0, registers).Select(_ => random.Next(6) == 0 ? (bool?)null : random.Next(4) == 0)];
        var hasX = seed % 3 == 0;
        int Pick() => random.Next(FirstGate + gates.Count) is var signal && signal == FirstGate - 1 && !hasX ? Inputs : signal;
        bool Coin() => random.Next(2) == 0;
        while (gates.Count < 14)
        {
            gates.Add((Pick(), Coin(), Pick(), Coin(), Coin()));
        }
        taps = [.. Enumerable.Range(0, registers + 2).Select(_ => FirstGate + random.Next(gates.Count))];

        // A claim that few states break, and an assumption that most meet, make for the longest runs.
        gates.Add((Inputs + random.Next(registers), true, Inputs + random.Next(registers), true, true));
        gates.Add((FirstGate + gates.Count - 1, true, taps[^1], Coin(), false));
        gates.Add((Pick(), Coin(), taps[^2], Coin(), false));
        (taps[^1], taps[^2]) = (FirstGate + gates.Count - 2, FirstGate + gates.Count - 1);
    }

    private int FirstGate => Inputs + registers + 1;

    /// <summary>The X is a wire that nothing ever sets.</summary>
    public string Blif(bool hasClock) => string.Concat(
    [
        $".model machine\n.inputs clk s0 s1\n.outputs assumed claimed\n.names s{FirstGate - 1} s{FirstGate - 1}\n1 1\n",
        .. initial.Select((value, i) => $".latch s{taps[i]} s{Inputs + i} {(hasClock ? "re clk " : "")}{value switch { true => 1, false => 0, _ => 3 }}\n"),
        .. gates.Select((gate, i) => $".names s{gate.Left} s{gate.Right} s{FirstGate + i}\n{Bit(gate.LeftIs)}{Bit(gate.RightIs)} {Bit(gate.Gives)}\n"),
        $".names s{taps[^2]} assumed\n1 1\n.names s{taps[^1]} claimed\n1 1\n.end\n",
    ]);

    /// <summary>Whether any first cycle meets the assumption, and the first cycle in which the claim can fail.</summary>
    public (bool CanStart, int? FailsIn) Explore()
    {
        var seen = Enumerable.Range(0, 1 << registers).Where(state => Agrees(state, initial)).ToHashSet();
        var (frontier, canStart) = (seen.ToList(), false);
        for (var cycle = 0; frontier.Count > 0; cycle++)
        {
            var steps = frontier.SelectMany(state => Enumerable.Range(0, 1 << Inputs).Select(inputs => Taps(state, inputs))).ToList();
            steps.RemoveAll(values => values[^2] == false);
            canStart |= steps.Count > 0;
            if (steps.Exists(values => values[^1] != true))
            {
                return (true, cycle);
            }
            frontier = [.. Enumerable.Range(0, 1 << registers).Where(state => steps.Exists(values => Agrees(state, values[..registers])) && seen.Add(state))];
        }
        return (canStart, null);
    }

    private static int Bit(bool value) => value ? 1 : 0;

    private static bool Agrees(int state, bool?[] values) => values.Index().All(bit => bit.Item is null || Bit(bit.Item.Value) == ((state >> bit.Index) & 1));

    /// <summary>C#'s nullable Booleans are Kleene's three values.</summary>
    private bool?[] Taps(int state, int inputs)
    {
        List<bool?> values = [.. Enumerable.Range(0, Inputs + registers).Select(bit => (bool?)(((((state << Inputs) | inputs) >> bit) & 1) != 0)), null];
        foreach (var (left, leftIs, right, rightIs, gives) in gates)
        {
            values.Add(((values[left] ^ !leftIs) & (values[right] ^ !rightIs)) ^ !gives);
        }
        return Array.ConvertAll(taps, tap => values[tap]);
    }
}
