// A first-in first-out queue over a memory. Its head is always on dout.
module fifo #(parameter WIDTH = 8, ADDRESS_BITS = 3) (
    input clk, reset, push, pop,
    input [WIDTH-1:0] din,
    output [WIDTH-1:0] dout,
    output empty, full
);
    reg [WIDTH-1:0] mem [0:2**ADDRESS_BITS-1];

    // A pointer has one bit more than an address, which tells a full queue from an empty one.
    reg [ADDRESS_BITS:0] head, tail;

    assign empty = head == tail;
    assign full = head == (tail ^ (1 << ADDRESS_BITS));
    assign dout = mem[head[ADDRESS_BITS-1:0]];

`ifdef BUG
    // The planted bug: a push to a full queue is refused, but its data is still written.
    wire writes = push;
`else
    wire writes = push && !full;
`endif

    always @(posedge clk) begin
        if (writes) mem[tail[ADDRESS_BITS-1:0]] <= din;
        if (push && !full) tail <= tail + 1;
        if (pop && !empty) head <= head + 1;
        if (reset) begin
            head <= 0;
            tail <= 0;
        end
    end
endmodule
