srsim_add_tests(workloads srsim_isa)
