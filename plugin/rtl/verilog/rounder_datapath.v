// SPDX-License-Identifier: MIT
// The rounding step, in one cycle: slice the argument, choose the direction, add it.
module rounder_datapath (
    input  wire [ 2:0] format,
    input  wire        nearest,
    input  wire        is_unsigned,
    input  wire [ 4:0] n_minus_1,
    input  wire        bf16_infinity,
    input  wire [31:0] last_word,
    input  wire [31:0] low_word,       // of a 64-bit argument

    output wire [31:0] residual,       // to the adder
    input  wire        c_out,          // from it

    output wire [32:0] rounded,        // with its carry
    output wire        above_zeros,    // the bits above the unrounded result are all 0
    output wire        above_ones,     // or all 1
    output wire        negative
);
  wire is_64 = format == 3'd0;
  wire is_16 = format == 3'd3;
  wire is_bf16 = format == 3'd4;

  assign negative = !is_unsigned && !is_bf16 && (is_16 ? last_word[15] : last_word[31]);
  wire [63:0] argument = is_64 ? {last_word, low_word}
                       : is_16 ? {{48{negative}}, last_word[15:0]}
                       :         {{32{negative}}, last_word};

  // 31 more bits on the right and 32 on the left, so that every n finds three whole words.
  wire [126:0] extended = {{32{negative}}, argument, 31'd0};
  wire [  6:0] base = {2'd0, is_bf16 ? 5'd15 : n_minus_1};
  wire [ 31:0] above, unrounded;
  assign {above, unrounded, residual} = extended[base+:96];
  assign above_zeros = ~|above;
  assign above_ones = &above;

  wire not_finite = is_bf16 && &last_word[30:23];
  wire is_nan = not_finite && |last_word[22:0];
  wire at_largest = is_bf16 && !bf16_infinity && last_word[30:16] == 15'h7F7F;
  wire up = (nearest ? residual[31] : c_out) && !not_finite && !at_largest;

  assign rounded = {1'b0, unrounded} + {32'd0, up} | {26'd0, is_nan, 6'd0};
endmodule
