"""Sequences: their letters and ids, how they are read, and how they are stored."""
