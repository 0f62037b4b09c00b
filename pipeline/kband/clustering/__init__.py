"""Clusters of sequences that meet their definition exactly."""
