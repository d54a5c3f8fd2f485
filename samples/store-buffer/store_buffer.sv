// Holds one store on its way to memory. A later store to the same word is merged into it.
interface store_if;
  logic valid, ready;
  store_pkg::store_t store;
  modport source(output valid, store, input ready);
  modport sink(input valid, store, output ready);
endinterface

module store_buffer import store_pkg::*; (input logic clk, store_if.sink cpu, store_if.source memory);
  store_t incoming, held, merged;
  logic full, leaving, same_word;

`ifdef BUG
  assign same_word = incoming.address[14:0] == held.address[14:0];
`else
  assign same_word = incoming.address == held.address;
`endif
  assign incoming = cpu.store;
  assign leaving = !full || memory.ready;
  assign cpu.ready = leaving || same_word;
  assign memory.valid = full;
  assign memory.store = held;

  always_comb begin
    merged = held;
    merged.strobes |= incoming.strobes;
    foreach (merged.data[b]) if (incoming.strobes[b]) merged.data[b] = incoming.data[b];
  end

  always_ff @(posedge clk)
    if (leaving) {full, held} <= {cpu.valid, incoming};
    else if (cpu.valid && same_word) held <= merged;
endmodule
