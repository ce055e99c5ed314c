srsim_add_tests(cli srsim_cli)
