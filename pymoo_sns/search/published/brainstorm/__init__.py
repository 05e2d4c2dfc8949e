"""The Brain Storm family, with its clusters and chaotic maps."""
