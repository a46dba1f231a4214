"""The `diff` and `check` commands, which compare printouts with each other and with golden files.

`parsing` reads printouts back into tables and curves, `diffing` finds their differences, and `checking` runs decks
against golden files or a port. Imports go one way, from `checking` to `diffing` to `parsing`.

A printout is a sequence of *sections*, each of which is a table or a curve. A *cell* is one printed number. In the
report's notation, L (`past`) is the number of past observations, N (`future`) the number of future trials, m or M
(`rank`) the rank from the largest, and k (`count`) the number of exceedances.

Read `findings` first, because it defines the differences that all three report.
"""
