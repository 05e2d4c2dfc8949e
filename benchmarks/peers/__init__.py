"""Other libraries' optimisers as entrants of `compare`."""
