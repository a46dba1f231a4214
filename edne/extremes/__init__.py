"""The GEV and Pareto fits, their intervals, and the risk averaged over the fits that a record allows."""
