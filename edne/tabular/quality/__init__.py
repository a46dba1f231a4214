"""Checks on the rows and columns around the observations, such as quality flags and duplicate rows.

Each module is independent, and is called from `tabular/dated_column.py`. Read `quality_flags` first.
"""
