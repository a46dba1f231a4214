"""Names for the kinds of array that every part passes about."""

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.integer]
Mask = NDArray[np.bool_]
