// SPDX-License-Identifier: MIT
// The rounding unit as an AHB-Lite slave with a 4 KiB window. docs/rtl.md is its manual.
module rounder #(
    parameter integer ADDER_BITS    = 32,  // 1..32
    parameter integer CARRY_IN      = 0,
    parameter integer KISS64        = 0,   // 0 for jkiss32
    parameter integer LATENCY       = 1,   // 1..1000
    parameter integer BF16_INFINITY = 0,   // 0 to saturate
    parameter integer UNBIASED      = 0
) (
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
    output wire        HRESP
);
  wire [31:0] residual, random;
  wire        c_out;

  rounder_adder #(.ADDER_BITS(ADDER_BITS), .CARRY_IN(CARRY_IN), .UNBIASED(UNBIASED)) adder (
      .residual(residual), .random(random), .c_out(c_out));

  rounder_core core (
      .HCLK(HCLK), .HRESETn(HRESETn), .HSEL(HSEL), .HADDR(HADDR), .HTRANS(HTRANS), .HSIZE(HSIZE),
      .HWRITE(HWRITE), .HWDATA(HWDATA), .HREADY(HREADY), .HRDATA(HRDATA), .HREADYOUT(HREADYOUT),
      .HRESP(HRESP),
      .adder_bits(ADDER_BITS[5:0]), .kiss64(KISS64 != 0), .latency(LATENCY[9:0]),
      .bf16_infinity(BF16_INFINITY != 0),
      .residual(residual), .random(random), .c_out(c_out));
endmodule
