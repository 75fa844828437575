"""Turns arguments into checked arrays of elements."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from eccore._array_arguments import as_array

Array: TypeAlias = NDArray[Any]
Scalar: TypeAlias = int | np.integer[Any]
Values: TypeAlias = Array | Sequence[Any]


def integers(name: str, values: Any) -> Array:
    """Return `values` as an array of integers: Python's own, where they exceed 64 bits."""
    array = as_array(name, values)
    if array.dtype.kind in "iu":
        return array
    if array.dtype.kind == "b" or (array.size == 0 and array.dtype.kind == "f"):
        return array.astype(np.uint8)
    if array.dtype.kind == "O" or isinstance(values, list | tuple):
        # NumPy makes floats of a list that mixes signed and unsigned 64-bit integers.
        array = np.asarray(values, dtype=object)
        if all(isinstance(value, int | np.integer) for value in array.flat):
            return np.array([int(value) for value in array.flat], object).reshape(array.shape)
    if isinstance(values, bytes):
        got = "bytes; convert them with np.frombuffer(data, np.uint8)"
    elif np.asarray(values).dtype.kind == "f":
        got = "floats; convert whole numbers with np.asarray(values).astype(int)"
    else:
        got = f"{type(values).__name__} {values!r:.40}"
    raise TypeError(f"{name} must be an integer or an array of integers, got {got}")


def elements(name: str, values: Any, order: int, dtype: np.dtype[Any]) -> Array:
    """Return `values` as an aligned C-contiguous array of `dtype`, copied only if need be."""
    if type(values) is int and 0 <= values < order:
        return np.array(values, dtype)
    array = integers(name, values)
    unsigned = array.dtype.kind == "u"
    could_exceed = array.size and not (unsigned and 256**array.itemsize <= order)
    if could_exceed and (array.max() >= order or (not unsigned and array.min() < 0)):
        index = tuple(map(int, np.argwhere((array < 0) | (array > order - 1))[0]))
        place = f" at index {index[0] if len(index) == 1 else index}" if index else ""
        raise ValueError(
            f"{name} must hold elements of GF({order}), from 0 to {order - 1}, "
            f"got {array[index]}{place}"
        )
    array = np.asarray(array, dtype, order="C")
    return array if array.flags.aligned else array.copy()
