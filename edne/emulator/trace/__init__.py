"""The assignments behind one printed value, for finding where a port first differs from the 7094.

Read `tracing` first. It uses `stepper` to watch `compute/listing.py` run.
"""

from edne.pickle_compat import old_name_lookup_for

__getattr__ = old_name_lookup_for(__name__)  # for the pickles of earlier releases
