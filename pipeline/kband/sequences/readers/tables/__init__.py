"""Tables: their layout, which column holds what, and their rows."""
