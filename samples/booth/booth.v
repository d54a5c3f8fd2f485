// A signed multiplier of two stages: radix-4 Booth digits and carry-save adders, and then one full addition.
module booth #(parameter N = 32) (input clk, input [N-1:0] a, b, output [2*N-1:0] product);
  wire [N:0] digits = {b, 1'b0};

  genvar i;
  generate for (i = 0; i < N / 2; i = i + 1) begin : row
    wire [2:0] digit = digits[2*i +: 3];
    wire negative = digit[2];
    wire once = digit[1] ^ digit[0];
    wire twice = digit == 3'b011 || digit == 3'b100;
    wire [N:0] multiple = {N+1{once}} & {a[N-1], a} | {N+1{twice}} & {a, 1'b0};
`ifdef BUG
    // Negated in place, where -2 times the least number does not fit.
    wire [N:0] term = negative ? -multiple : multiple;
    wire [2*N-1:0] increment = 0;
`else
    // Inverted here; the 1 that completes the negation is added in a row of its own.
    wire [N:0] term = multiple ^ {N+1{negative}};
    wire [2*N-1:0] increment = {{2*N-1{1'b0}}, negative} << 2*i;
`endif
    wire [2*N-1:0] addend = {{N-1{term[N]}}, term} << 2*i;
    wire [2*N-1:0] sum, carry, increments;
    if (i == 0) begin : first
      assign sum = addend;
      assign carry = 0;
      assign increments = increment;
    end else begin : later
      compressor #(2*N) add(row[i-1].sum, row[i-1].carry, addend, sum, carry);
      assign increments = row[i-1].increments | increment;
    end
  end endgenerate

  wire [2*N-1:0] sum, carry;
  compressor #(2*N) last(row[N/2-1].sum, row[N/2-1].carry, row[N/2-1].increments, sum, carry);

  reg [2*N-1:0] held_sum, held_carry;
  always @(posedge clk) begin
    held_sum <= sum;
    held_carry <= carry;
  end
  assign product = held_sum + held_carry;
endmodule

// Three words become two with the same sum.
module compressor #(parameter W = 8) (input [W-1:0] x, y, z, output [W-1:0] sum, carry);
  assign sum = x ^ y ^ z;
  assign carry = (x & y | x & z | y & z) << 1;
endmodule
