srsim_add_tests(isa srsim_isa)
