"""The second stage of the emulator, which computes the tables and curves of each case.

Read `listing` first: it follows the FORTRAN line for line. `tables` and `curves` are its vectorised version, and
`double_precision` computes the same quantities with correct digits.
"""
