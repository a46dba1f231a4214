"""A hint to the C library's memory allocator, for work that repeatedly creates and frees large arrays.

The hint affects the whole process, so only a command may give it. A function called from Python must not.
docs/benchmarks.md says how much time it saves.
"""

import numpy as np

_LARGE_BLOCK_BYTES = 30_000_000


def keep_freed_memory() -> None:
    """Make glibc reuse freed blocks, instead of returning them to the system and requesting them again.

    Freeing one large block raises the size below which glibc keeps freed memory.
    """
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)
