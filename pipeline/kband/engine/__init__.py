"""The one way into the alignment kernels: from pairs to rows."""
