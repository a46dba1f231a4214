"""Distribution-free statistics of a record of observations, and tests of its quality.

Read `record` first: it defines the observations. `sample` selects the values to analyse, using `annual` for annual
maxima and `peaks` for peaks over a threshold. `exceedance` and `design` derive probabilities and design levels from
their ranks. `iid_checks` tests whether the values are independent and identically distributed, and `quality`
looks for outliers, spikes and flat lines.
"""
