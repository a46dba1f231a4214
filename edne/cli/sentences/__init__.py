"""The reports of the 1968 wing and of the theory in plain words, one module for each."""
