"""The modern charts, one module for each answer, on a small shared base."""
