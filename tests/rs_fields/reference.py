"""The definition of a Reed-Solomon code over any field, and damage to its words."""

import numpy as np


def syndromes(code, words):
    """Each row's values at the roots. Data followed by parity that zeroes them is the codeword."""
    field = code.field
    exponents = [code.root_step * (code.first_root + i) for i in range(code.n - code.k)]
    roots, values = field.exp(exponents), 0
    for column in words.T:
        values = field.add(field.mul(values, roots), column[:, None])
    return values


def symbols(rng, code, shape):
    return rng.integers(0, code.field.order, shape, code.field.dtype)


def damage(rng, code, words, errors, erasures=0):
    """Return damaged rows and their erasure mask. A quarter of the erasures are still right."""
    erasures, errors = np.reshape(erasures, (-1, 1)), np.reshape(errors, (-1, 1))
    rank = rng.permuted(np.tile(np.arange(words.shape[1]), (len(words), 1)), axis=1)
    erased = rank < erasures
    wrong = (rank < erasures + errors) & ~(erased & (rng.random(words.shape) < 0.25))
    return code.field.add(words, wrong * rng.integers(1, code.field.order, words.shape)), erased
