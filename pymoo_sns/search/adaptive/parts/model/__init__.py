"""The part for dear evaluations: a model of the results so far chooses each new point."""
