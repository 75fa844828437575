"""Checks of the arguments that many families share."""

from typing import Any

import numpy as np

from eccore._block import BlockCode, Symbols
from eccore._fields import GF
from eccore._fields.field import checked_field

MAX_MATRIX_ENTRIES = 1 << 28
MAX_LENGTH = 1 << 20


def field_or_binary(field: Any) -> GF:
    return GF(2) if field is None else checked_field(field)


def block_code(name: str, code: Any) -> BlockCode:
    if not isinstance(code, BlockCode):
        raise TypeError(f"{name} must be a block code, got {type(code).__name__}")
    return code


def frozen_elements(field: GF, name: str, values: Any, dimensions: int) -> Symbols:
    """Return a checked, read-only copy of `values`."""
    array: Symbols = field._elements(values, name).copy()
    if array.ndim != dimensions:
        kind = "a flat list" if dimensions == 1 else "a matrix"
        raise ValueError(f"{name} must be {kind}, got shape {array.shape}")
    array.flags.writeable = False
    return array


def matrix(name: str, values: Any, field: GF) -> Symbols:
    """Return a private copy of a matrix with at least one column."""
    array = field._elements(values, name)
    if array.ndim != 2 or array.shape[1] == 0:
        raise ValueError(
            f"{name} must be 2-D with at least one column, got shape {array.shape}; "
            "write a single row as [row]"
        )
    return np.array(array)


def require_storable(what: str, rows: int, columns: int) -> None:
    if rows * columns > MAX_MATRIX_ENTRIES:
        raise ValueError(
            f"{what} needs a matrix of {rows} × {columns} entries, and the limit is 2^28; "
            "use a shorter code"
        )


def distinct_elements(field: GF, name: str, values: Any) -> Symbols:
    array = frozen_elements(field, name, values, 1)
    seen, counts = np.unique(array, return_counts=True)
    if len(seen) < len(array):
        raise ValueError(f"{name} must be distinct, but {seen[counts.argmax()]} is repeated")
    return array


def nonzero_elements(field: GF, name: str, values: Any, n: int) -> Symbols:
    array = frozen_elements(field, name, values, 1)
    if len(array) != n:
        raise ValueError(f"{name} must have one for each of the {n} positions, got {len(array)}")
    if not array.all():
        raise ValueError(f"{name} must not be zero, but the one at index {array.argmin()} is")
    return array
