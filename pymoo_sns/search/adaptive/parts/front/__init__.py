"""AdaptiveSNS with several objectives."""
