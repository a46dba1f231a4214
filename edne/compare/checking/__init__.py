"""The check of decks against golden files, against a port, and against the tables in the report.

Read `check` first, which is the public function, and then `plan`.
"""
