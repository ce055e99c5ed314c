// SPDX-License-Identifier: MIT
// Whether a register takes the transfer in its address phase.
module rounder_decode (
    input  wire [11:0] address,
    input  wire [ 2:0] size,
    input  wire        write,
    input  wire        kiss64,
    output wire        accepted
);
  wire word = size == 3'd2;
  wire halfword = size == 3'd1;

  reg  control;
  always @* begin
    case (address)
      12'h000, 12'h024, 12'h028, 12'h02C, 12'h034: control = word;  // CONFIG; PRNG_X, Y, Z, C
      12'h004, 12'h020: control = word && !write;                   // INFO, PRNG_OUT
      12'h030: control = word && !kiss64;                           // PRNG_W
      default: control = 1'b0;
    endcase
  end

  wire [2:0] format = address[7:5];
  wire in_slot = address[11:8] == 4'h1 && (format < 3'd4 || format == 3'd4 && !address[3]);
  wire low = address[2:0] == 3'd0 && (word || halfword && (write ? format == 3'd3 : format > 3'd1));
  wire high = address[2:0] == 3'd4 && word && write && format == 3'd0;

  assign accepted = control || in_slot && (low || high);
endmodule
