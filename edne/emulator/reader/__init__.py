"""The first stage of the emulator, which reads a deck of cards into cases.

Read `deck` first. It takes cards from the `hopper`, and converts their values with `fields`.
"""

from edne.pickle_compat import old_name_lookup_for

__getattr__ = old_name_lookup_for(__name__)  # for the pickles of earlier releases
