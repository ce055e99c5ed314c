/* SPDX-License-Identifier: MIT */
/* One SpiNNaker2 processing element. The default map and QEMU's mps2-an386 have RAM here too. */
MEMORY
{
  sram (rwx) : ORIGIN = 0, LENGTH = 128K
}
REGION_ALIAS("CODE", sram);
REGION_ALIAS("DATA", sram);
