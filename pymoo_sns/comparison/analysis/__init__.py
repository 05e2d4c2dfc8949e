"""From runs to conclusions: scores, rank tests, tables and the verdict."""
