"""Checked sequences, and the numbered pairs that a job makes of them."""
