"""Answers that assume no distribution: a record of observations, its answers and its checks."""
