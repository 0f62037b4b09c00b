"""Readers of files and Python objects. Each yields checked batches of sequences."""
