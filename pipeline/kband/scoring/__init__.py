"""How an alignment is scored: presets, matrices, gap costs, modes, distances and E-values."""
