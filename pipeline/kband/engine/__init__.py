"""From numbered pairs to rows: the scoring, the kernels and the filters."""
