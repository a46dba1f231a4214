"""Extreme-value models: GEV and generalised Pareto fits, confidence intervals and predictive probabilities.

Read `extrapolation` first: it is the entry point. `fitting` holds the maximum-likelihood code that `gev` and `pareto`
share. `posterior` and `predictive_risk` allow for parameter uncertainty.
"""
