"""Readers that turn printouts, CSV files and simulator output back into tables and curves.

Read `sections` first, for the types that they return, and then `printout`.
"""
