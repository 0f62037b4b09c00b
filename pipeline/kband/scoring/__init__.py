"""How an alignment is scored: presets, matrices, gap costs and modes."""
