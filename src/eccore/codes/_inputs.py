"""Checks of the arguments that many families share."""

from typing import Any

import numpy as np

from eccore._block import BlockCode, Symbols
from eccore._fields import GF

MAX_MATRIX_ENTRIES = 1 << 28
MAX_LENGTH = 1 << 20


def field_or_binary(field: Any) -> GF:
    if field is None:
        return GF(2)
    if not isinstance(field, GF):
        raise TypeError(f"field must be a GF, such as eccore.GF(4), got {field!r}")
    return field


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} must be True or False, got {value!r}")
    return bool(value)


def block_code(name: str, code: Any) -> BlockCode:
    if not isinstance(code, BlockCode):
        raise TypeError(f"{name} must be a block code, got {type(code).__name__}")
    return code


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
