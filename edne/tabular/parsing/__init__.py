"""The lowest level of the file reader, which splits text into a grid of cells and classifies each cell.

Read `cells` first, and then `grid`.
"""
