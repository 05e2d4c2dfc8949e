"""What the parts have in common: their interface, and mathematics that several use."""
