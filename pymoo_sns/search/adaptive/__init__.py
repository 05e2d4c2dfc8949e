"""AdaptiveSNS, our own method: parts that each search in one way, and a schedule."""
