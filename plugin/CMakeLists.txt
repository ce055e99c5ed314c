srsim_add_layer(plugin)
