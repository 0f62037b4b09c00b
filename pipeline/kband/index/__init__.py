"""How a job avoids pairs: by bounds on its thresholds, an index, and equal sequences."""
