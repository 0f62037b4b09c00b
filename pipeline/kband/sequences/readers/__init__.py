"""From files and Python objects to checked batches of sequences."""
