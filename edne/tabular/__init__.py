"""A user's file as a Table of named columns. No statistics.

`reader` takes the steps in turn: text or a `workbook` becomes a `grid`; a `dialect` or the `header` says where the data
begin; `body` says which rows they are. A column is converted when it is asked for, by `values` or by `dates`.
"""
