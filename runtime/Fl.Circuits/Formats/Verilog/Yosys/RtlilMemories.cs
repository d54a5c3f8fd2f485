using Fl.Diagnostics;

namespace Fl.Circuits.Verilog;

/// <summary>Gathers the ports and the initial contents of Yosys's memories.</summary>
internal static class RtlilMemories
{
    public static bool IsPort(RtlilCell cell) => cell.Type.StartsWith("$mem", StringComparison.Ordinal);

    /// <param name="hasSignedAddresses">Whether every address has been extended by its sign.</param>
    public static WordMemory Add(RtlilWire declared, IEnumerable<RtlilCell> ports, bool hasSignedAddresses, WordNetlist netlist)
    {
        var memory = new WordMemory(declared.Nets, declared.Width, declared.Offset) { Source = declared.Source };
        var contents = new int[declared.Nets.Length];
        Array.Fill(contents, Bit.Unknown);
        var writeIds = new List<int>();
        foreach (var cell in ports.OrderBy(Order))
        {
            var address = new WordAddress(cell["ADDR"], hasSignedAddresses);
            var isClocked = cell.IsSet("CLK_ENABLE");
            if (cell.Type is "$meminit" or "$meminit_v2")
            {
                Fill(contents, memory, cell, address);
            }
            else if (hasSignedAddresses && address.Bits.Length < SlangText.SignedAddressBits)
            {
                throw DiagnosticException.Error($"the sign of this address in \"{declared.Name}\" is lost", Place.Of(cell.Source ?? declared.Source)?.Location);
            }
            else if (cell.Type is "$memrd" or "$memrd_v2" && !isClocked && cell["DATA"].Length == memory.Width)
            {
                netlist.Cells.Add(new WordRead(cell["DATA"], memory, address) { Source = cell.Source });
            }
            else if (cell.Type == "$memwr_v2" && isClocked && cell["DATA"].Length == memory.Width)
            {
                var mask = RtlilModule.Constant(cell.Parameters["PRIORITY_MASK"]);
                bool[] overrides = [.. writeIds.Select(earlier => mask.ElementAtOrDefault(earlier) == Bit.One)];
                memory.Writes.Add(new WordWrite(RtlilCells.ControlOf(cell, "CLK"), address, cell["DATA"], cell["EN"], overrides));
                writeIds.Add(cell.Number("PORTID"));
            }
            else
            {
                throw RtlilCells.Unsupported(cell);
            }
        }
        netlist.AddMemory(memory, contents);
        return memory;
    }

    private static int Order(RtlilCell cell) => Array.Find(["PORTID", "PRIORITY"], cell.Parameters.ContainsKey) is { } number ? cell.Number(number) : 0;

    private static void Fill(int[] contents, WordMemory memory, RtlilCell cell, WordAddress address)
    {
        var (data, enable) = (cell["DATA"], cell.Ports.GetValueOrDefault("EN"));
        if (address.Bits.Concat(data).Concat(enable ?? []).Any(bit => bit >= 0))
        {
            throw DiagnosticException.Error("an initial value of a memory must be a constant", Place.Of(cell.Source)?.Location);
        }
        if (!Array.TrueForAll(address.Bits, bit => bit is Bit.Zero or Bit.One) || address.Bits.Skip(32).Any(bit => bit != address.Bits[31]))
        {
            return;
        }
        var first = ((long)RtlilModule.NumberOf(address.Bits) - memory.Lowest) * memory.Width;
        for (var at = 0; at < data.Length; at++)
        {
            if (first + at >= 0 && first + at < contents.Length && (enable is null || enable[at % memory.Width] == Bit.One))
            {
                contents[first + at] = data[at] == Bit.Floating ? Bit.Unknown : data[at];
            }
        }
    }
}
