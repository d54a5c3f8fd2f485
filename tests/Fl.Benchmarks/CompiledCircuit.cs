using System.Text;

namespace Fl.Benchmarks;

/// <summary>Loads a 2048 x 32 memory of gates and latches from 8 MB of BLIF, and from its .exe. The time of a run on one gate is taken off both.</summary>
internal sealed class CompiledCircuit : Benchmark
{
    private const int AddressBits = 11, Width = 32, Words = 1 << AddressBits;
    private const string Multiplexer = "11- 1\n0-1 1\n";

    public override string Name => "exe-load";

    public override string Run(Bench bench)
    {
        bench.Write("tiny.blif", ".model tiny\n.inputs we\n.outputs y\n.names we y\n1 1\n.end\n");
        bench.Flc("", 1, "convert", "tiny.blif", "-o", "tiny.exe");
        bench.Flc("", 1, "convert", bench.Write("memory.blif", Memory()), "-o", "memory.exe");
        double Seconds(string file) => bench.Flc("\"we\"\n", 15, bench.Write("load.fl", $"hd (inputs (load_exe \"{file}\"));")).Seconds;
        var (text, compiled) = (Seconds("memory.blif") - Seconds("tiny.blif"), Seconds("memory.exe") - Seconds("tiny.exe"));
        return $"BLIF {text:F3} s, .exe {compiled:F3} s: {text / compiled:F1} times as fast (at least 5)";
    }

    private static string Names(string stem, int count) => string.Join(' ', Enumerable.Range(0, count).Select(index => $"{stem}{index}"));

    private static string Memory()
    {
        var text = new StringBuilder($".model memory\n.inputs we {Names("wa", AddressBits)} {Names("wd", Width)} {Names("ra", AddressBits)}\n.outputs {Names("t1_", Width)}\n");
        for (var word = 0; word < Words; word++)
        {
            text.Append($".names we {Names("wa", AddressBits)} s{word}\n1{word:B11} 1\n");
            for (var bit = 0; bit < Width; bit++)
            {
                // The cells are the leaves of a tree of multiplexers, numbered as a heap.
                var leaf = Words + word;
                text.Append($".latch n{word}_{bit} t{leaf}_{bit} 3\n.names s{word} wd{bit} t{leaf}_{bit} n{word}_{bit}\n{Multiplexer}");
                text.Append(word == 0 ? "" : $".names ra{int.Log2(word)} t{(2 * word) + 1}_{bit} t{2 * word}_{bit} t{word}_{bit}\n{Multiplexer}");
            }
        }
        return text.Append(".end\n").ToString();
    }
}
