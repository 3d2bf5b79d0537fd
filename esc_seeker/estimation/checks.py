"""Checks on the numbers that callers pass in."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from esc_seeker.errors import InputError

Array = NDArray[np.float64]


def finite_array(name: str, values: Any) -> Array:
    """A copy of `values` as floats, none of them NaN or infinite."""
    try:
        array = np.array(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must hold only numbers, in rows of one length.") from None
    if not np.isfinite(array).all():
        raise InputError(f"{name} must hold only finite numbers, with no NaN or infinity.")
    return array


def vector(name: str, values: Any, length: int) -> Array:
    """`length` finite numbers. A single number stands for all of them."""
    array = finite_array(name, values)
    if array.shape not in ((), (length,)):
        raise InputError(f"{name} must be one number or a list of {length}, not {values!r}.")
    return np.broadcast_to(array, (length,)).copy()


def positive(name: str, value: float, *, or_zero: bool = False) -> float:
    if not (math.isfinite(value) and (value > 0 or (or_zero and value == 0))):
        bound = "0 or more" if or_zero else "above 0"
        raise InputError(f"{name} must be a finite number {bound}, not {value}.")
    return float(value)
