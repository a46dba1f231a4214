"""When the observations were made.

`forms` reads a column's cells as `stamps`, in the `order` of day, month and year that the column bears out. `dating`
adds the parts that stand in other columns. `choice` judges each candidate as a sequence, by its `steps`, and the best
is the `axis`, which all that needs time asks.
"""
