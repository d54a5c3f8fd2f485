// A store: a word address, data, and which of its bytes are meant.
package store_pkg;
  localparam int BYTES = 4;

  typedef logic [7:0] byte_t;

  typedef struct packed {
    logic [15:0]       address;
    logic [BYTES-1:0]  strobes;
    byte_t [BYTES-1:0] data;
  } store_t;
endpackage
