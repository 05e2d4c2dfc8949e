"""A selection, stop rules and diversity measures for any pymoo algorithm. See `pymoo_sns`."""
