"""Running, storing, testing and reporting comparisons. See `pymoo_sns.compare`."""
