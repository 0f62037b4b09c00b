"""Writes results as tables, lists of hits, matrices and reports."""
