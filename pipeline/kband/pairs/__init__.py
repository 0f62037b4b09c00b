"""How the pairs of a job are cut into partitions, by arithmetic alone."""
