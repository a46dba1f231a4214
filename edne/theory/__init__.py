"""The report's theory in double precision: the law, its limits, and sample sizes."""
