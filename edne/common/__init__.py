"""Small helpers that any package may use: array types, cautions, number formatting and text files.

The modules are independent of the rest of edne. Read `cautions` first, because every analysis result uses it.
"""
