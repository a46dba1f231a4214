"""The machine: 27-bit floating point, and the run-time library's I and E conversions."""
