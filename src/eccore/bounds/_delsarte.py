"""Krawtchouk polynomials and the linear program that they constrain."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice

from eccore._arguments import integer
from eccore.bounds._counting import parameters, space
from eccore.bounds._simplex import maximize_sum

_MAX_BINARY_LENGTH = 256
_MAX_LENGTH = 128
_MAX_WORD_BITS = 512


def _krawtchouk_values(x: int, n: int, q: int) -> Iterator[int]:
    """K_0(x), …, K_n(x), by the three-term recurrence."""
    previous, current = 0, 1
    for s in range(n + 1):
        yield current
        following = ((q - 1) * (n - s) + s - q * x) * current - (q - 1) * (n - s + 1) * previous
        previous, current = current, following // (s + 1)


def krawtchouk(degree: int, x: int, n: int, q: int = 2) -> int:
    """Return K_degree(x): the coefficient of z^degree in (1 − z)^x · (1 + (q − 1)z)^(n − x).

    >>> [eccore.bounds.krawtchouk(2, x, 4) for x in range(5)]
    [6, 0, -2, 0, 6]
    """
    n, q = space(integer("n", n, 1, 1 << 16), q)
    values = _krawtchouk_values(integer("x", x, 0, n), n, q)
    return next(islice(values, integer("degree", degree, 0, n), None))


def linear_programming(n: int, d: int, q: int = 2) -> Fraction:
    """Return Delsarte's upper bound on the number of codewords, solved exactly.

    It is the largest 1 + A_d + … + A_n with all A_i ≥ 0 and K_s(0) + Σ A_i·K_s(i) ≥ 0 for every s.

    >>> eccore.bounds.linear_programming(8, 3, q=4)
    Fraction(16384, 7)
    """
    n, d, q = parameters(n, d, q)
    longest = min(
        _MAX_BINARY_LENGTH if q == 2 else _MAX_LENGTH, _MAX_WORD_BITS // (q - 1).bit_length()
    )
    if n > longest:
        raise ValueError(
            f"the linear program takes n up to {longest} for q={q}, got {n}; "
            "for longer codes use hamming, plotkin or asymptotic_rate"
        )
    weights, constraints = range(d, n + 1), n
    if q == 2:
        # A parity bit makes every weight even and keeps the optimum. Then K_s = K_(n−s).
        n, d = n + d % 2, d + d % 2
        weights, constraints = range(d, n + 1, 2), n // 2
    at_zero, *columns = (list(_krawtchouk_values(x, n, q)) for x in (0, *weights))
    degrees = range(1, constraints + 1)
    matrix = [[-column[s] for column in columns] for s in degrees]
    sizes = [at_zero[i] for i in weights] + [math.isqrt(at_zero[s] * q**n) for s in degrees]
    return 1 + maximize_sum(matrix, [at_zero[s] for s in degrees], sizes)
