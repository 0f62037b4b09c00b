"""The rows of a job: their columns, CIGARs, identity, filters and digest."""
