// SPDX-License-Identifier: MIT
// All of the unit but the adder: the bus, the registers and the latch. An argument is rounded in
// its write's data phase, so a read that follows at once needs no wait state at latency 1.
module rounder_core (
    input  wire        HCLK,
    input  wire        HRESETn,
    input  wire        HSEL,
    input  wire [11:0] HADDR,
    input  wire [ 1:0] HTRANS,
    input  wire [ 2:0] HSIZE,
    input  wire        HWRITE,
    input  wire [31:0] HWDATA,
    input  wire        HREADY,
    output wire [31:0] HRDATA,
    output wire        HREADYOUT,
    output wire        HRESP,

    // Constants.
    input  wire [ 5:0] adder_bits,
    input  wire        kiss64,
    input  wire [ 9:0] latency,
    input  wire        bf16_infinity,

    output wire [31:0] residual,
    output wire [31:0] random,
    input  wire        c_out
);
  // The address phase. SEQ counts as NONSEQ, and BUSY as IDLE.
  wire selected = HSEL && HTRANS[1];
  wire unused = HTRANS[0];
  wire accepted;
  rounder_decode decode (
      .address(HADDR), .size(HSIZE), .write(HWRITE), .kiss64(kiss64), .accepted(accepted));

  reg reading, writing, error_first, error_second;
  reg [8:2] address;
  always @(posedge HCLK or negedge HRESETn)
    if (!HRESETn) begin
      {reading, writing, error_first, error_second} <= 4'd0;
      address <= 7'd0;
    end else begin
      error_first  <= HREADY && selected && !accepted;
      error_second <= error_first;
      if (HREADY) begin
        reading <= selected && accepted && !HWRITE;
        writing <= selected && accepted && HWRITE;
        address <= HADDR[8:2];
      end
    end

  // The data phase.
  wire       at_slot = address[8];
  wire       at_prng = !at_slot && address[5];
  wire [2:0] format = address[7:5];
  wire       nearest = address[4];
  wire       is_unsigned = address[3];
  wire       at_low_word = at_slot && format == 3'd0 && !address[2];
  wire       start = writing && at_slot && !at_low_word;

  reg  [ 4:0] n_minus_1;
  reg  [31:0] low_word;
  reg  [35:0] latch;
  reg  [ 9:0] cycles_left;
  wire [35:0] next_latch;

  rounder_datapath datapath (
      .format(format), .nearest(nearest), .is_unsigned(is_unsigned), .n_minus_1(n_minus_1),
      .bf16_infinity(bf16_infinity), .last_word(HWDATA), .low_word(low_word),
      .residual(residual), .c_out(c_out), .rounded(next_latch[32:0]),
      .above_zeros(next_latch[33]), .above_ones(next_latch[34]), .negative(next_latch[35]));

  // The first term lets synthesis drop the counter at latency 1.
  wire busy = latency != 10'd1 && cycles_left != 10'd0;

  always @(posedge HCLK or negedge HRESETn)
    if (!HRESETn) begin
      n_minus_1 <= 5'd0;
      low_word <= 32'd0;
      latch <= {3'b001, 33'd0};
      cycles_left <= 10'd0;
    end else begin
      if (writing && !at_slot && !at_prng) n_minus_1 <= HWDATA[4:0];
      if (writing && at_low_word) low_word <= HWDATA;
      if (start) latch <= next_latch;
      if (start) cycles_left <= latency - 10'd1;
      else if (busy) cycles_left <= cycles_left - 10'd1;
    end

  wire [31:0] prng_data;
  rounder_prng prng (
      .clock(HCLK), .reset_n(HRESETn), .kiss64(kiss64),
      .draw(start && !nearest || reading && at_prng && address[4:2] == 3'd0), .random(random),
      .index(address[4:2]), .write(writing && at_prng), .write_data(HWDATA),
      .read_data(prng_data));

  wire [31:0] result;
  rounder_saturate saturate (
      .rounded(latch[32:0]), .above_zeros(latch[33]), .above_ones(latch[34]), .negative(latch[35]),
      .is_16(format > 3'd1), .is_unsigned(is_unsigned || format == 3'd4), .result(result));

  assign HRDATA = at_slot ? result
                : at_prng ? prng_data
                : address[2] ? {23'd0, kiss64, 2'd0, adder_bits}
                : {27'd0, n_minus_1};
  assign HREADYOUT = !error_first && !(reading && at_slot && busy);
  assign HRESP = error_first || error_second;
endmodule
