"""The problems of the tracks, a module for each kind. All pickle and state their optimum."""
