"""Names for the array types that annotations use."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]


def frozen(array: Array) -> Array:
    """A read-only view. Numba compiles anew for writable arrays, so shared ones never are."""
    view = array.view()
    view.flags.writeable = False
    return view
