"""The run folder: its manifest, its parts, and the receipts that say which are finished."""
