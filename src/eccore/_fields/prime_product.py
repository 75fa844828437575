"""Large matrix products modulo a prime, through NumPy's floating-point product.

Sums of whole numbers are exact in any order while they stay below 2^24 (float32) or 2^53 (float64).
"""

import numpy as np

from eccore._fields.arrays import Array

# Terms in one floating-point sum.
_TERMS = 1024
# Products in one call, so that Ctrl-C is heard.
_WORK = 1 << 32


def _remainder(values: Array, p: int) -> Array:
    """values % p, in place. NumPy vectorises division by a constant, but not the remainder."""
    values -= values // p * p
    return values


def _centred(values: Array, p: int, dtype: type) -> Array:
    """Residues from −p/2 to p/2, whose products are a quarter of the size."""
    result: Array = values.astype(dtype)
    result -= (values > p // 2) * dtype(p)
    return result


def _short_product(p: int, a: Array, b: Array) -> Array:
    if len(b) * (p // 2) ** 2 <= 2**24:
        return _remainder(
            (_centred(a, p, np.float32) @ _centred(b, p, np.float32)).astype(np.int32), p
        )
    # Horner's rule over pieces of `a` that are narrow enough.
    bits = 53 - (len(b) * (p - 1)).bit_length()
    right = b.astype(np.float64)
    if bits >= p.bit_length():
        return _remainder((a.astype(np.float64) @ right).astype(np.int64), p)
    total = np.zeros((len(a), b.shape[1]), np.int64)
    for shift in reversed(range(0, p.bit_length(), bits)):
        piece = a >> shift & (1 << bits) - 1
        total <<= bits
        total += (piece.astype(np.float64) @ right).astype(np.int64)
        _remainder(total, p)
    return total


def product(p: int, a: Array, b: Array) -> Array:
    out = np.empty((len(a), b.shape[1]), a.dtype)
    step = max(_WORK // b.size, 256)
    for row in range(0, len(a), step):
        rows = a[row : row + step]
        total = _short_product(p, rows[:, :_TERMS], b[:_TERMS])
        for first in range(_TERMS, len(b), _TERMS):
            terms = slice(first, first + _TERMS)
            total = _remainder(total + _short_product(p, rows[:, terms], b[terms]), p)
        out[row : row + step] = total
    return out
