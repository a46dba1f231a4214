"""Detection of a file's layout: its separator, its header, and which of its rows are data.

Read `detection` first: it runs the steps in order. The *body* is the block of data rows, and a *site fact* is a line
of metadata such as "Latitude,47.3". In the examples, " / " separates the lines of a file. The rules and their
thresholds are heuristics. Where a row could be either, they prefer data, because bad data end in an error.

- `separator` chooses the column separator, and `site_names` joins multi-word names in space-separated files.
- `body_shape` learns what a typical data row looks like, and `row_labels` recognises the words of other rows.
- `header` separates titles, column names and units, and `column_names` matches the names to the columns.
- `repeated_headers` finds the headers of files that were concatenated.
- `body` removes the footer and the summary rows, which `summary_rows` and `total_rows` recognise.
- `row_widths` aligns or rejects rows that have too few or too many cells.
"""
