"""The three shard matrices, as generalised Reed-Solomon codes over GF(256) with 0x11D.

At each offset, shard i holds w_i f(x_i) for one polynomial f of degree below k. Any k shards
therefore give the others by Lagrange's formula, and no matrix has to be inverted by elimination.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from eccore._fields import GF
from eccore._fields.arrays import Array
from eccore._shared_errors import power_rows

MAX_SHARDS = 256
#: A name's position here is its number in the shard format.
NAMES = ("cauchy", "backblaze", "zfec")
INDICES = bytes(range(MAX_SHARDS))


class Product(NamedTuple):
    """The shards numbered in `outputs` are `matrix`, row after row, times those in `inputs`."""

    matrix: bytes
    inputs: bytes
    outputs: bytes


def points(name: str) -> Array:
    """x_i for every possible shard."""
    indices = np.arange(MAX_SHARDS, dtype=np.uint8)
    return np.insert(GF(256).exp(indices[:-1]), 0, 0) if name == "zfec" else indices


def _log_differences(x: Array, rows: Sequence[int], columns: Sequence[int]) -> Array:
    """log (x_i − x_j), and 0 where i = j, so that a row's sum leaves that factor out."""
    return GF(256).log(np.maximum(x[list(rows), None] ^ x[list(columns)], 1))


def _log_scales(name: str, k: int, shards: Sequence[int], among: Sequence[int]) -> Array:
    """log (w_i Π (x_i − x_j)) for each of `shards`, with j ≠ i running over `among`."""
    x = points(name)
    logs: Array = _log_differences(x, shards, among).sum(axis=1)
    if name == "cauchy":
        # w_i = 1 / Π (x_i − x_j) over the data shards turns Lagrange's factors into 1/(x_i − x_j).
        logs -= _log_differences(x, shards, range(k)).sum(axis=1)
    return logs


@lru_cache(maxsize=256)
def interpolation(name: str, inputs: bytes, outputs: bytes) -> Product:
    """How any k shards give others. A matrix has at most 16 KiB, which bounds the cache."""
    scales = _log_scales(name, len(inputs), inputs + outputs, inputs)
    ratios = scales[len(inputs) :, None] - scales[: len(inputs)]
    matrix = GF(256).exp(ratios - _log_differences(points(name), outputs, inputs))
    return Product(matrix.tobytes(), inputs, outputs)


def check_matrix(name: str, k: int, present: bytes) -> Array:
    """The matrix that takes the shards in `present` to their power-sum syndromes."""
    field = GF(256)
    multipliers = field.exp(-_log_scales(name, k, present, present))
    return power_rows(field, points(name)[list(present)], multipliers, len(present) - k)
