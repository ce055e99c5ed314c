// SPDX-License-Identifier: MIT
// JKISS32 or KISS64, and its state registers.
module rounder_prng (
    input  wire        clock,
    input  wire        reset_n,
    input  wire        kiss64,
    input  wire        draw,
    output wire [31:0] random,  // the next word

    input  wire [ 2:0] index,   // 1..5 for X, Y, Z, W, C; 0 reads `random`
    input  wire        write,
    input  wire [31:0] write_data,
    output reg  [31:0] read_data
);
  reg  [31:0] x, y, z, w, c;

  wire [31:0] y1 = y ^ y << 5;
  wire [31:0] y2 = y1 ^ y1 >> 7;
  wire [31:0] lagged = z + w + c;
  wire [63:0] product = 64'd4294584393 * {32'd0, z} + {32'd0, c};

  wire [31:0] next_x = kiss64 ? 32'd314527869 * x + 32'd1234567 : x + 32'd1411392427;
  wire [31:0] next_y = y2 ^ y2 << 22;
  wire [31:0] next_z = kiss64 ? product[31:0] : w;
  wire [31:0] next_w = {1'b0, lagged[30:0]};
  wire [31:0] next_c = kiss64 ? product[63:32] : {31'd0, lagged[31]};
  assign random = next_x + next_y + (kiss64 ? next_z : next_w);

  always @(posedge clock or negedge reset_n)
    if (!reset_n) begin
      x <= 32'd123456789;
      y <= kiss64 ? 32'd987654321 : 32'd234567891;
      z <= kiss64 ? 32'd43219876 : 32'd345678912;
      w <= 32'd456789123;
      c <= kiss64 ? 32'd6543217 : 32'd0;
    end else if (draw) begin
      x <= next_x;
      y <= next_y;
      z <= next_z;
      w <= next_w;
      c <= next_c;
    end else if (write) begin
      case (index)
        3'd1: x <= write_data;
        3'd2: y <= write_data;
        3'd3: z <= write_data;
        3'd4: w <= write_data;
        default: c <= write_data;
      endcase
    end

  always @* begin
    case (index)
      3'd0: read_data = random;
      3'd1: read_data = x;
      3'd2: read_data = y;
      3'd3: read_data = z;
      3'd4: read_data = w;
      default: read_data = c;
    endcase
  end
endmodule
