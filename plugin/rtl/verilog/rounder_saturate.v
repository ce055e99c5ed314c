// SPDX-License-Identifier: MIT
// Brings the latched result into the range of the slot that is read, in the bus's output cycle.
module rounder_saturate (
    input  wire [32:0] rounded,
    input  wire        above_zeros,
    input  wire        above_ones,
    input  wire        negative,
    input  wire        is_16,
    input  wire        is_unsigned,
    output wire [31:0] result
);
  wire carry = rounded[32];
  // A carry into all ones is -1 rounded up to 0.
  wire reached_zero = above_ones && carry;
  wire high_zeros = above_zeros && !carry || reached_zero;
  wire high_ones = above_ones && !carry;

  wire [31:0] most = is_16 ? {16'd0, is_unsigned, 15'h7FFF} : {is_unsigned, 31'h7FFFFFFF};
  wire [31:0] least = is_unsigned ? 32'd0 : ~most;
  wire fits = high_zeros && ~|(rounded[31:0] & ~most)
           || high_ones && !is_unsigned && &(rounded[31:0] | most);

  assign result = fits ? rounded[31:0] : negative ? least : most;
endmodule
