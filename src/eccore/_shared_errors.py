"""Finds the positions at which several Reed-Solomon words are wrong together.

With errors e_i at the points x_i, a word's syndromes are S_j = Σ v_i e_i x_i^j for j < r. The
locator Λ = Π (x − x_i), of degree t, satisfies Σ Λ_l S_(j+l) = 0 for j < r − t. One word gives
r − t equations for t unknowns, which is why it stops at t = r/2. Words that share their positions
share Λ, so ρ of them with independent errors give ρ (r − t) equations and reach t = ρ r / (ρ + 1)
(Bleichenbacher, Kiayias and Yung). The equations are linear in the syndromes, so a basis of the
words' syndromes stands for them all.
"""

from bisect import bisect_left

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from eccore._fields import GF, Poly
from eccore._fields.arrays import Array


def power_rows(field: GF, points: Array, multipliers: Array, count: int) -> Array:
    """The matrix of v_i x_i^j for j < count, which takes errors to syndromes."""
    return field.mul(multipliers, field.pow(points, np.arange(count)[:, None]))


def extend_basis(field: GF, basis: Array, syndromes: Array) -> Array:
    """Add to the rows of `basis` until they span the columns of `syndromes` too."""
    unexplained = field.matmul(field.null_space(basis), syndromes) if len(basis) else syndromes
    if not unexplained.any():
        return basis
    return np.vstack([basis, syndromes[:, field._echelon(unexplained)[1]].T])


def error_positions(field: GF, points: Array, basis: Array) -> Array | None:
    """The fewest positions whose errors span the independent syndromes in the rows of `basis`.

    None if there are too many to determine, or if the equations leave any choice.
    """
    rank, count = basis.shape
    if not rank:
        return np.empty(0, np.intp)
    reach = rank * count // (rank + 1)
    if rank > reach:
        return None

    def reduce(degree: int) -> tuple[Array, Array]:
        equations = sliding_window_view(basis, degree + 1, axis=1).reshape(-1, degree + 1)
        return field._echelon(np.ascontiguousarray(equations))

    def has_locator(degree: int) -> bool:
        return degree not in reduce(degree)[1]

    # If Λ fits then so does x Λ, so the least degree can be found by bisection. It is the rank
    # when there are enough words with independent errors.
    degree = rank
    reduced, pivots = reduce(degree)
    if degree in pivots:
        degree = bisect_left(range(reach + 1), True, rank + 1, key=has_locator)
        if degree > reach:
            return None
        reduced, pivots = reduce(degree)
    if len(pivots) < degree:
        return None
    locator = np.append(field.neg(reduced[:degree, degree]), 1)
    positions = np.flatnonzero(Poly(locator[::-1], field)(points) == 0)
    return positions if len(positions) == degree else None
