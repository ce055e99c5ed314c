srsim_add_tests(memmap srsim_memmap)
