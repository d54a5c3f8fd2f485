namespace Fl.Circuits.Verilog;

/// <summary>What Yosys is told to do with a design, once it has read it.</summary>
internal static class YosysScript
{
    /// <summary>
    /// In making a latch, Yosys cuts its feedback out of a multiplexer that it thinks has no other reader, and takes every x and z
    /// that leads to it for a free choice. It does neither to a multiplexer that has two readers, and wires for inputs.
    /// </summary>
    public const string Shield = """
        (* techmap_celltype = "$mux $pmux" *)
        module shield (A, B, S, Y);
          parameter WIDTH = 1, S_WIDTH = 1, _TECHMAP_CELLTYPE_ = "";
          input [WIDTH-1:0] A; input [WIDTH*S_WIDTH-1:0] B; input [S_WIDTH-1:0] S; output [WIDTH-1:0] Y;
          wire [WIDTH-1:0] a = A; wire [WIDTH*S_WIDTH-1:0] b = B;
          generate
            if (_TECHMAP_CELLTYPE_ == "$mux")
              \$mux #(.WIDTH(WIDTH)) inner (.A(a), .B(b), .S(S), .Y(Y));
            else
              \$pmux #(.WIDTH(WIDTH), .S_WIDTH(S_WIDTH)) inner (.A(a), .B(b), .S(S), .Y(Y));
          endgenerate
          flc_readers readers (.A(Y), .B(Y));
        endmodule
        """;

    public const string GuardFile = "flc_guard.v", ShieldFile = "flc_shield.v", NetlistFile = "flc_netlist.json", RootsFile = "flc_roots", TopFile = "flc_top", LatchesFile = "flc_latches";

    private static readonly string[] MemoryParameters =
    [
        "MEMID", "SIZE", "OFFSET", "ABITS", "WIDTH", "INIT", "RD_PORTS", "RD_CLK_ENABLE", "RD_CLK_POLARITY", "RD_TRANSPARENCY_MASK", "RD_COLLISION_X_MASK",
        "RD_WIDE_CONTINUATION", "RD_CE_OVER_SRST", "RD_ARST_VALUE", "RD_SRST_VALUE", "RD_INIT_VALUE", "WR_PORTS", "WR_CLK_ENABLE", "WR_CLK_POLARITY",
        "WR_PRIORITY_MASK", "WR_WIDE_CONTINUATION",
    ];

    /// <summary>Verilog gives x for a division by zero and for a read outside a memory. Yosys gives a number, and another word.</summary>
    public static readonly string Guards = $$$"""
        (* techmap_celltype = "$div $mod" *)
        module guard_division (A, B, Y);
          parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1, _TECHMAP_CELLTYPE_ = "";
          input [A_WIDTH-1:0] A; input [B_WIDTH-1:0] B; output [Y_WIDTH-1:0] Y;
          wire [Y_WIDTH-1:0] result;
          generate
            if (_TECHMAP_CELLTYPE_ == "$div")
              \$div #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH)) inner (.A(A), .B(B), .Y(result));
            else
              \$mod #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH)) inner (.A(A), .B(B), .Y(result));
          endgenerate
          assign Y = |B ? result : {Y_WIDTH{1'bx}};
        endmodule

        (* techmap_celltype = "$mem_v2" *)
        module guard_memory (RD_CLK, RD_EN, RD_ARST, RD_SRST, RD_ADDR, RD_DATA, WR_CLK, WR_EN, WR_ADDR, WR_DATA);
          parameter {{{string.Join(", ", MemoryParameters.Select(name => $"{name} = 1"))}}};
          localparam WRITES = WR_PORTS > 0, DECODED = $clog2(SIZE), BITS = $signed(OFFSET) < 0 || ABITS > 32 ? ABITS : 33;
          wire _TECHMAP_FAIL_ = RD_PORTS == 0 || ABITS == 0 || (OFFSET == 0 && ABITS <= DECODED);
          input [RD_PORTS-1:0] RD_CLK, RD_EN, RD_ARST, RD_SRST; input [RD_PORTS*ABITS-1:0] RD_ADDR; output [RD_PORTS*WIDTH-1:0] RD_DATA;
          input [WR_PORTS-1:0] WR_CLK; input [WR_PORTS*WIDTH-1:0] WR_EN, WR_DATA; input [WR_PORTS*ABITS-1:0] WR_ADDR;
          wire [RD_PORTS*WIDTH-1:0] words;
          flc_memory #({{{string.Join(", ", MemoryParameters.Select(name => $".{name}({name})"))}}}) _TECHMAP_REPLACE_ (
            .RD_CLK(RD_CLK), .RD_EN(RD_EN), .RD_ARST(RD_ARST), .RD_SRST(RD_SRST), .RD_ADDR(RD_ADDR), .RD_DATA(words),
            .WR_CLK({WRITES{WR_CLK}}), .WR_EN({WRITES{WR_EN}}), .WR_ADDR({WRITES{WR_ADDR}}), .WR_DATA({WRITES{WR_DATA}}));
          genvar i;
          for (i = 0; i < RD_PORTS; i = i + 1) begin : port
            wire [BITS-1:0] first = $signed(OFFSET), index = OFFSET == 0 ? RD_ADDR[i*ABITS +: ABITS] : RD_ADDR[i*ABITS +: ABITS] - first;
            assign RD_DATA[i*WIDTH +: WIDTH] = |(index >> DECODED) ? {WIDTH{1'bx}} : words[i*WIDTH +: WIDTH];
          end
        endmodule
        """;

    /// <summary>
    /// No pass here optimises logic: those that do may replace an x, or trust an initial value. Shifts stay whole, since their
    /// mapping drops x too. Without parallel_case, the first item that matches wins, as the language says.
    /// A memory with no port is dropped on the line that makes it, before Yosys checks the design and rejects it.
    /// </summary>
    public static string For(string hierarchyOptions, IReadOnlyCollection<string> modulesWithLatches) => $"""
        tee -q -o {RootsFile} ls * c:* %M %d
        tee -q -o {YosysOutline.HierarchyFile} hierarchy {hierarchyOptions}
        tee -q -o {TopFile} ls A:top
        attrmap -remove parallel_case
        {VerilogWrites.Command}
        {(modulesWithLatches.Count == 0 ? "proc -noopt" : ShieldedProcesses(string.Join(' ', modulesWithLatches)))}
        tee -q -o {LatchesFile} ls t:$dlatch %m
        {YosysOutline.Commands}
        chformal -remove
        opt_expr -keepdc t:$meminit*
        memory_collect; delete t:$mem_v2 r:RD_PORTS=0 %i r:WR_PORTS=0 %i
        techmap -max_iter 1 -map {GuardFile}
        chtype -map flc_memory $mem_v2
        memory_map
        setattr -mod -unset keep_hierarchy
        setattr -unset keep_hierarchy
        flatten -wb
        tribuf
        {string.Concat(YosysCell.Shifts.Select(type => $"chtype -map {type} flc_{type[1..]}; "))}
        techmap
        {string.Concat(YosysCell.Shifts.Select(type => $"chtype -map flc_{type[1..]} {type}; "))}
        insbuf
        setattr -unset src t:$_*
        write_json {NetlistFile}
        """;

    // The passes of proc, with the shield put up between two of them. tribuf needs to see z as a constant.
    private static string ShieldedProcesses(string modules) => $"""
        proc_clean; proc_rmdead; proc_prune; proc_init; proc_arst; proc_rom; proc_mux
        tribuf {modules}
        techmap -max_iter 1 -map {ShieldFile} {modules}
        proc_dlatch
        delete t:flc_readers
        proc_dff; proc_memwr; proc_clean
        """;
}
