"""The conversion of one column into measured values, missing values and censored values.

Read `observations` first. It uses `numbers` to parse the cells, and `missing_codes` to recognise codes such as -9999.
`default_column` chooses the column when the user names none.
"""
