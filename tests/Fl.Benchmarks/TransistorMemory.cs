using Fl.Circuits.Tests;

namespace Fl.Benchmarks;

/// <summary>Reads, analyses and proves a static memory of a million transistors by symbolic indexing, and one a tenth the size.</summary>
internal sealed class TransistorMemory : Benchmark
{
    private const int AddressBits = 10;

    public override string Name => "transistor-sram";

    public override string Run(Bench bench)
    {
        var (small, large) = (Prove(bench, columns: 15), Prove(bench, columns: 162));
        return $"1,005,928 transistors {large}; 101,290 transistors {small}: {large.Seconds / small.Seconds:F1} times the time, {large.Megabytes / small.Megabytes:F1} times the memory (at most 13, and 2 GB)";
    }

    private static Cost Prove(Bench bench, int columns)
    {
        bench.Write("sram.sp", StaticMemory.Netlist(AddressBits, columns));
        var controls = StaticMemory.WriteThenRead.Select(entry => $"\"{entry.Node}\" is {(entry.Value ? 'T' : 'F')} from {entry.From} to {entry.To}");
        return bench.Flc("PASS write then read\n", 1, bench.Write("sram.fl", $"""
            load "verification.fl";
            let a = variable_vector "a" {AddressBits};
            let d = variable_vector "d" {columns};
            declare (a @ d);
            let ant = node_vector "a" {AddressBits} isv a for 50 and node_vector "d" {columns} isv d for 25 and {string.Join(" and ", controls)};
            check "write then read" (FSM "" (load_exe "sram.sp") ant (node_vector "q" {columns} isv d from 49 to 50) []);
            """));
    }
}
