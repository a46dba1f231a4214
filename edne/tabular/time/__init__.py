"""When the observations were made.

`date_cells` reads a column as `stamps`, by the `forms` and `numeric` spellings, in the `order` of day, month and year
that it bears out. `dating` adds the `parts` that stand in other columns. `choice` judges each candidate as a sequence,
by its `steps`. The best is the `axis`, which all that needs time asks, and its `schedule` makes it a series or a list.
`across` unfolds months that run across a table.
"""
