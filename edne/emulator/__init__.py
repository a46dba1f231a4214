"""The 1968 program, as the IBM 7094 ran it.

A deck passes through three stages: `reader` turns its cards into cases, `compute` turns the cases into tables and
curves, and `printer` turns those into bytes. `program` ties the stages together, `punch` makes new decks, and `trace`
lists the assignments behind one printed value.

Read `compute/listing.py` first to see what the program calculates, and then `program.py`.
"""
