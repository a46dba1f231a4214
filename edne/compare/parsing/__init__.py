"""Readers that turn printouts, CSV files and simulator output back into tables and curves.

Read `sections` first, for the types that they return, and then `printout`. Two terms are used throughout:

- A *raw* printout has FORTRAN carriage control in column 1. In a paged printout that column has been removed.
- A *standard* cell is a number in the program's own format, such as "  0.80952381E 00".
"""
