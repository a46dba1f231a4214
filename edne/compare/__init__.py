"""Printouts read back, and their differences from each other, from golden files and from the report."""
