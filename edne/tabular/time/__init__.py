"""Reading dates and times, and working out how regularly the observations were sampled.

Read `axis` first: its `TimeAxis` is what the rest of edne uses. The other modules build it in these stages:

1. `date_cells` parses one column into `timestamps`, using the formats in `date_formats` and `numeric_dates`.
2. `date_order` decides whether the day, the month or the year comes first.
3. `row_dates` adds the months, days and times of day that `date_parts` finds in other columns.
4. `date_column` chooses among the columns that could hold the dates.
5. `sampling_interval` and `schedule` decide whether the record is a regularly sampled series or a list of events.

`wide_tables` unfolds a table that has a column for each month, day or year. `wide_headers` recognises those columns,
and `wide_dates` gives each of their cells a date.
"""
