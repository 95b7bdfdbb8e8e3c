"""The types of arrays of doubles. Nothing that is proved rests on one."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Complex = NDArray[np.complex128]
