/* SPDX-License-Identifier: MIT */
/* Code in flash and data in SRAM, as on the maps of chips. The default map has both too. */
MEMORY
{
  flash (rx) : ORIGIN = 0, LENGTH = 128K
  sram (rwx) : ORIGIN = 0x20000000, LENGTH = 80K
}
REGION_ALIAS("CODE", flash);
REGION_ALIAS("DATA", sram);
