"""The report's distribution of the number of exceedances, its limiting forms and sample sizes, in modern arithmetic.

In the report's notation, L (`past`) is the number of past observations, m (`rank`) a rank among them counted from the
largest, N (`future`) the number of future trials, and k (`count`) the number of those that exceed the m-th largest.

Read `distribution` first. `recurrence`, `densities` and `tails` are the numerical methods behind it.
"""
