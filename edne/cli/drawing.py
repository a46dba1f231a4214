"""What the commands arrange around any use of Matplotlib."""

import logging
import os
from contextlib import AbstractContextManager

from edne.cli.signals import uninterrupted


def drawing() -> AbstractContextManager[None]:
    os.environ["MPLBACKEND"] = "agg"  # an unknown backend would stop Matplotlib loading, though we use none
    logging.getLogger("matplotlib").setLevel(logging.ERROR)  # it would complain of a matplotlibrc that we ignore
    return uninterrupted()
