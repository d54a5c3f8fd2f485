// A queue whose depth is no power of two, with its own assertions. With -D BUG its count of stalled cycles overflows.
module fifo #(parameter DEPTH = 6, WIDTH = 8) (
    input logic clk, rst,
    input logic push, output logic full, input logic [WIDTH-1:0] in,
    input logic pop, output logic empty, output logic [WIDTH-1:0] out,
    output logic stalled  // the front word has waited for 16 cycles or more
);
  localparam BITS = $clog2(DEPTH + 1);

  logic [WIDTH-1:0] words [0:2**BITS-1];
  logic [BITS-1:0] head, tail, count;
  wire pushes = push && !full, pops = pop && !empty;

  assign full = count == DEPTH;
  assign empty = count == 0;
  assign out = words[head];

  always_ff @(posedge clk) begin
    if (pushes) words[tail] <= in;
    if (pushes) tail <= tail == DEPTH - 1 ? 0 : tail + 1;
    if (pops) head <= head == DEPTH - 1 ? 0 : head + 1;
    count <= count + pushes - pops;
    if (rst) {head, tail, count} <= 0;
  end

  logic [4:0] waited;
  assign stalled = waited >= 16;

  always_ff @(posedge clk)
    if (rst || empty || pop) waited <= 0;
`ifdef BUG
    else waited <= waited + 1;
`else
    else if (!stalled) waited <= waited + 1;
`endif

`ifdef FORMAL
  default clocking @(posedge clk); endclocking
  default disable iff (rst);
  initial assume (rst);

  // The count is the distance between the two ends. Once proved, this helps to prove the rest.
  ends_agree: assert property (head < DEPTH && tail < DEPTH && count <= DEPTH && (head + count == tail || head + count == tail + DEPTH));

  // A word that waits at the front is not disturbed.
  front_is_kept: assert property (!empty && !pop |=> !empty && $stable(out));

  // A word that enters an empty queue is offered in the next cycle.
  passes_through: assert property (empty && push |=> !empty && out == $past(in));

  // The alarm stays on until the word is taken.
  alarm_is_kept: assert property (stalled && !empty && !pop |=> stalled);

  fills_and_drains: cover property ($rose(full) ##1 !full);
`endif
endmodule
