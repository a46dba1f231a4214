"""The conversion of one column into measured values, missing values and censored values.

Read `observations` first.
"""
