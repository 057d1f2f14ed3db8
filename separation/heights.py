"""Reading one item's z, for all three separators."""

import numpy as np
from numpy.typing import ArrayLike

from separation.choices import Floats, Ints


def read_heights(row: ArrayLike, item: int) -> tuple[Ints, Floats]:
    """From heights or ``[amount, height]`` pairs: where each run of z ends, and its height."""
    values = np.asarray(row, dtype=float)
    if values.ndim == 1:
        level, height = np.arange(1.0, len(values) + 1), values
    elif values.ndim == 2 and values.shape[1] == 2:
        level, height = values[values[:, 0] != 0].T
        whole = (level == np.floor(level)) & (level < 2**53)
        if not (whole & (np.diff(level, prepend=0) > 0)).all():
            raise ValueError(f"the amounts in z of item {item} must be whole numbers that rise")
    else:
        raise ValueError(f"z of item {item} must list heights, or [amount, height] pairs")
    if not (height >= -1e-6).all():
        raise ValueError(f"z of item {item} has a height that is negative or not a number")
    return level.astype(np.int64), height
