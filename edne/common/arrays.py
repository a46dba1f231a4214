"""Type aliases for the NumPy arrays that every package uses."""

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Indices = NDArray[np.integer]
Mask = NDArray[np.bool_]
