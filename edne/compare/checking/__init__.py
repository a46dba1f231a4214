"""The `check` command's logic: compare the output for each deck with its golden (expected) files.

The output comes from edne's emulator or from a port, which is someone else's implementation of the 1968 program. A
check can also compare the emulator with the scanned tables of the 1968 report.

Read `check` first, which has the public function, and then `plan`, which runs the decks.
"""
