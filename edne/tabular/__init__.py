"""A user's file as a Table of named columns. No statistics.

`reader` takes the steps in turn: text or a `workbook` becomes a `grid`, and a `dialect` or the `layout` says which of
its rows are data. A column is converted when it is asked for, by `observations` or by `time`. Whatever was skipped,
assumed or doubted comes back among the `notes`.
"""
