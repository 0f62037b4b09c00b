"""Which pairs a job has: their numbering, lists of pairs, and partitions."""
