srsim_add_tests(plugin srsim_plugin)
