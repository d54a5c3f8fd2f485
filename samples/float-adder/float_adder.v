// A single-precision adder with subnormals, the five rounding modes and the flags of RISC-V.
module float_adder(input [2:0] mode, input [31:0] a, b, output [31:0] z, output [4:0] flags);
  localparam NEAREST_EVEN = 0, DOWN = 2, UP = 3, NEAREST_AWAY = 4;
`ifdef BUG
  localparam FARTHEST = 25;
`else
  localparam FARTHEST = 26;
`endif

  // x has the greater magnitude.
  wire swaps = a[30:0] < b[30:0];
  wire [31:0] x = swaps ? b : a, y = swaps ? a : b;
  wire subtracts = a[31] ^ b[31];
  wire x_normal = |x[30:23], y_normal = |y[30:23];
  wire [7:0] x_exponent = x[30:23] | {7'b0, !x_normal}, y_exponent = y[30:23] | {7'b0, !y_normal};

  // Align y, above a guard, a round and a sticky bit.
  wire [7:0] difference = x_exponent - y_exponent;
  wire [4:0] distance = difference > FARTHEST ? FARTHEST : difference[4:0];
  wire [51:0] shifted = {y_normal, y[22:0], 28'b0} >> distance;
  wire [27:0] larger = {1'b0, x_normal, x[22:0], 3'b0}, smaller = {1'b0, shifted[51:26], |shifted[25:0]};
  wire [27:0] total = subtracts ? larger - smaller : larger + smaller;

  // Normalise, as far as the exponent allows.
  reg [4:0] zeros;
  integer i;
  always @* begin
    zeros = 28;
    for (i = 0; i < 28; i = i + 1)
      if (total[i]) zeros = 27 - i;
  end
  wire [4:0] lift = zeros > x_exponent ? x_exponent[4:0] : zeros;
  wire [27:0] normal = total << lift;
  wire [7:0] exponent = normal[27] ? x_exponent + 8'd1 - lift : 8'd0;

  // Round. A carry out of the fraction goes into the exponent.
  wire sign = subtracts && total == 0 ? mode == DOWN : x[31];
  wire half = normal[3], sticky = |normal[2:0];
  wire outward = mode == (sign ? DOWN : UP);
  wire goes_up = mode == NEAREST_EVEN ? half && (sticky || normal[4]) : mode == NEAREST_AWAY ? half : outward && (half || sticky);
  wire [30:0] rounded = {exponent, normal[26:4]} + goes_up;
  wire overflows = &exponent || &rounded[30:23];
  wire [30:0] on_overflow = outward || mode == NEAREST_EVEN || mode == NEAREST_AWAY ? 31'h7f800000 : 31'h7f7fffff;

  // If either operand is not finite, x is not.
  wire special = &x[30:23];
  wire x_nan = special && |x[22:0], y_nan = &y[30:23] && |y[22:0];
  wire invalid = x_nan && !x[22] || y_nan && !y[22] || !x_nan && &y[30:23] && subtracts;

  assign z = x_nan || invalid ? 32'h7fc00000 : special ? x : {sign, overflows ? on_overflow : rounded};
  assign flags = special ? {invalid, 4'b0} : {2'b0, overflows, 1'b0, overflows || half || sticky};
endmodule
