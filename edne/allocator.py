"""One hint to the C library, for work that makes and drops many large arrays.

It holds for the whole process, so only a command may give it, and never a function that someone's program calls.
"""

import numpy as np


def keep_freed_memory() -> None:
    """Once glibc has freed a block this large, it stops giving smaller ones back to the system, and asking again."""
    np.empty(30_000_000, np.uint8)
