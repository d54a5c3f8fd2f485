namespace Fl.Circuits.Verilog;

/// <summary>What Yosys is told to do with a design, once its own parser has read it.</summary>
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

    public const string ShieldFile = "flc_shield.v", LatchesFile = "flc_latches", WordsFile = "flc_words";

    /// <summary>
    /// No pass here optimises logic: those that do may replace an x, or trust an initial value. Without parallel_case, the first
    /// item that matches wins, as the language says. What the mender must learn is listed from the design, never from a warning.
    /// </summary>
    public static string For(string hierarchyOptions, IReadOnlyCollection<string> modulesWithLatches) => $"""
        tee -o {YosysOutline.HierarchyFile} hierarchy {hierarchyOptions}
        tee -q -o {WordsFile} select -list w:*]
        attrmap -remove parallel_case
        {VerilogWrites.Command}
        {(modulesWithLatches.Count == 0 ? "proc -noopt" : ShieldedProcesses(string.Join(' ', modulesWithLatches)))}
        tee -q -o {LatchesFile} ls t:$dlatch %m
        {YosysOutline.Commands}
        opt_expr -keepdc t:$meminit*
        {YosysProgram.Finish}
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
