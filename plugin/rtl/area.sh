#!/bin/sh
# Prints the Verilog twin's size as a Markdown table. Usage: area.sh [ADDER_BITS...]
#
# Yosys maps to NAND, NOR, NOT and D flip-flops and counts their transistors. The adder is mapped
# alone, and the rest once: mapped together, the optimiser's noise hides the price of one wire.
set -eu
cd "$(dirname "$0")/verilog"
[ $# -gt 0 ] || set -- 8 16 32
for bits; do
  case $bits in
    [1-9] | [12][0-9] | 3[0-2]) ;;
    *) echo "area.sh: '$bits' is no adder width: it must be 1..32" >&2 && exit 2 ;;
  esac
done
command -v yosys >/dev/null || { echo "area.sh: yosys is not installed" >&2 && exit 2; }

# transistors TOP COMMANDS. The library has no asynchronous reset, so it becomes gates.
transistors() {
  yosys -p "read_verilog $(echo rounder*.v); $2; synth -flatten -noabc -top $1; check -assert
            async2sync; dfflegalize -cell \$_DFF_P_ x; abc -g cmos2; opt_clean; stat -tech cmos" |
    awk '/Estimated number of transistors/ { count = $NF + 0 } END { print count; exit !count }'
}
# adder BITS [OPTION]
adder() { transistors rounder_adder "chparam -set ADDER_BITS $1 ${2:+-set $2 1} rounder_adder"; }

rest=$(transistors rounder "blackbox rounder_adder rounder_prng")
rest_and_generator=$(transistors rounder "blackbox rounder_adder")
first=$(adder "$1")

echo "| adder bits | adder | unit | relative | with the generator | relative | \`carry_in\` adds | \`unbiased\` adds |"
echo "|--:|--:|--:|--:|--:|--:|--:|--:|"
for bits; do
  plain=$(adder "$bits")
  carried=$(adder "$bits" CARRY_IN)
  unbiased=$(adder "$bits" UNBIASED)
  awk -v bits="$bits" -v plain="$plain" -v carried="$carried" -v first="$first" -v rest="$rest" \
    -v unbiased="$unbiased" -v all="$rest_and_generator" 'BEGIN {
      printf "| %d | %d | %d | %.3f | %d | %.3f | %d (%.2f%%) | %d (%.2f%%) |\n", bits, plain,
        rest + plain, (rest + plain) / (rest + first), all + plain, (all + plain) / (all + first),
        carried - plain, 100 * (carried - plain) / (rest + plain),
        unbiased - plain, 100 * (unbiased - plain) / (rest + plain) }'
done
