"""The checks of arguments that need NumPy. Arrays of field elements are in `_fields.arrays`."""

import numbers
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from eccore._arguments import integer

Reals: TypeAlias = NDArray[np.float64]
Seed: TypeAlias = "np.random.Generator | int | None"


def as_array(name: str, values: Any) -> NDArray[Any]:
    try:
        return np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} must have rows of equal length") from None


def proportions(name: str, values: Any) -> Reals:
    """Return a copy of one number or many, each from 0 to 1."""
    array = as_array(name, values)
    # Fractions, and integers past 64 bits, come as objects.
    is_real = array.dtype.kind == "O" and all(isinstance(x, numbers.Real) for x in array.flat)
    if not (is_real or array.dtype.kind in "biuf"):
        raise TypeError(f"{name} must be a number or an array of numbers, got {values!r:.60}")
    if (outside := array[~np.asarray((array >= 0) & (array <= 1), bool)]).size:
        raise ValueError(f"{name} must be from 0 to 1, got {outside[0]}")
    return array.astype(np.float64)


def random_generator(name: str, seed: Any) -> "np.random.Generator":
    if isinstance(seed, np.random.Generator | np.random.SeedSequence | None):
        return np.random.default_rng(seed)
    return np.random.default_rng(integer(f"{name}, unless it is a NumPy generator,", seed, 0))
