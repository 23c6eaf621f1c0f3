"""The type of an array of numbers, and the weights that interpolate in one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


def hat_functions(at: Array, nodes: Sequence[float] | Array) -> Array:
    """Weights of linear interpolation, a row for each node; constant beyond the ends."""
    return np.array([np.interp(at, nodes, row) for row in np.eye(len(nodes))])
