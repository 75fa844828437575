"""Krawtchouk polynomials."""

from collections.abc import Iterator
from itertools import islice

from eccore._arguments import integer
from eccore.bounds._counting import space


def krawtchouk_values(x: int, n: int, q: int, scale: int = 1) -> Iterator[int]:
    """K_0(x), …, K_n(x), each times `scale`, by the three-term recurrence."""
    previous, current = 0, scale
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
    values = krawtchouk_values(integer("x", x, 0, n), n, q)
    return next(islice(values, integer("degree", degree, 0, n), None))
