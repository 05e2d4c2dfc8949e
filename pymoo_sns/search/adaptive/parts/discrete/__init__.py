"""Discrete moves: flips, swaps, recombination and neighbouring levels."""
