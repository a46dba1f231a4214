"""Where the data are in a file. Each rule is a function whose docstring has an example, with " / " between its lines.

`separator` divides the text, and `sites` keeps names of several words whole. `shape` learns what the body's rows look
like. Above the body, `header` tells titles from `names` and units; within and below it, `body` tells data from
`summaries`, dated `totals` and a footer. `widths` places the cells of rows that are too short or too long, and
`repeats` finds the headers of joined files. `find` takes these steps in turn.
"""
