srsim_add_tests(base srsim_base)
