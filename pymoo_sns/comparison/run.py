"""Where a `Comparison` pickled by version 0.1 looks for its settings."""

from pymoo_sns.comparison.running.run import Settings

__all__ = ["Settings"]
