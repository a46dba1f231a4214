"""When the data are: the forms of dates, and the time axis."""
