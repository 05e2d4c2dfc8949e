"""Gaussian processes of the results so far, for the parts that model them."""
