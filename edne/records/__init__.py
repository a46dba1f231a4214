"""A user's own observations: read from a file, checked, and asked about."""
