"""Making runs and keeping them: the entrants, one run, the store."""
