// SPDX-License-Identifier: MIT
// Adds the top of a random word to the top of the residual. Only the carry is wanted.
module rounder_adder #(
    parameter integer ADDER_BITS = 32,
    parameter integer CARRY_IN   = 0
) (
    input  wire [31:0] residual,
    input  wire [31:0] random,
    output wire        c_out
);
  wire [32:0] padded = {residual, 1'b0};
  wire        c_in = CARRY_IN != 0 && padded[32-ADDER_BITS];
  wire [ADDER_BITS:0] sum = {1'b0, residual[31-:ADDER_BITS]} + {1'b0, random[31-:ADDER_BITS]}
                          + {{ADDER_BITS{1'b0}}, c_in};
  assign c_out = sum[ADDER_BITS];

  wire unused = &{1'b0, padded, random, sum};
endmodule
