"""Several objectives on a small budget, where models choose each point."""
