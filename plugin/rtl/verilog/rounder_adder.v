// SPDX-License-Identifier: MIT
// Adds the top of a random word to the top of the residual. Only the carry is wanted.
module rounder_adder #(
    parameter integer ADDER_BITS = 32,
    parameter integer CARRY_IN   = 0,  // rounds the residual to the adder's width, with ties up
    parameter integer UNBIASED   = 0   // or with ties to even
) (
    input  wire [31:0] residual,
    input  wire [31:0] random,
    output wire        c_out
);
  wire [33:0] padded = {residual, 2'b0};
  wire        half = padded[33-ADDER_BITS];
  wire        odd_or_above_half = padded[34-ADDER_BITS] || |padded[32-ADDER_BITS:0];
  wire        c_in = half && (UNBIASED != 0 ? odd_or_above_half : CARRY_IN != 0);
  wire [ADDER_BITS:0] sum = {1'b0, residual[31-:ADDER_BITS]} + {1'b0, random[31-:ADDER_BITS]}
                          + {{ADDER_BITS{1'b0}}, c_in};
  assign c_out = sum[ADDER_BITS];

  wire unused = &{1'b0, padded, random, sum};
endmodule
