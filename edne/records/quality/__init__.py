"""Data-quality tests, which look for readings that may be faulty. None of them changes the data.

`outliers`, `spikes` and `flat_lines` find the readings, and `series` puts them in time order for the last two. `report`
runs the tests that suit an analysis, and turns each fault into one caution and one note.
"""
