"""What a track is, how its peers' runs are stored, and how runs become a standing."""
