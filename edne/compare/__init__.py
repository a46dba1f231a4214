"""The `diff` and `check` commands, which compare printouts with each other and with golden files.

`parsing` reads printouts back into tables and curves, `diffing` finds their differences, and `checking` runs decks
against golden files or a port. Imports go one way, from `checking` to `diffing` to `parsing`.

Read `findings` first, because it defines the differences that all three report.
"""
