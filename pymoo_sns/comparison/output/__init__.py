"""A comparison for people to read: plots, the report and exported tables."""
