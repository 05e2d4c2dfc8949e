"""The parts. Each searches in one way, and knows no other."""
