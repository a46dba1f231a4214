"""The 1968 program: cards are read into cases, computed into tables and curves, and printed."""
