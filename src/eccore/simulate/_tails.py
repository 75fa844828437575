"""The distribution of the number of damaged symbols in a codeword."""

import math

import numpy as np

from eccore._extras import analysis_module
from eccore.channels import Burst, Channel, Erasure, Gaussian, Symmetric
from eccore.channels._information import Reals
from eccore.simulate._link import symbol_bits


def frame_failure(channel: Channel, q: int, n: int, depth: int, limit: int) -> float:
    """The probability that one of `depth` interleaved codewords has over `limit` bad symbols."""
    each = float(damage_tails(channel, q, n, depth, limit)[limit])
    return min(1.0, depth * each) if isinstance(channel, Burst) else _any_of(each, depth)


def damage_tails(channel: Channel, q: int, n: int, depth: int, most: int) -> Reals:
    """For each j up to `most`, the probability that more than j of n symbols are damaged."""
    uses, rest = divmod(symbol_bits(q), symbol_bits(channel.q))
    if rest:
        raise ValueError(
            f"a symbol of GF({q}) is not a whole number of the channel's, with q={channel.q}; "
            "use error_rates"
        )
    if isinstance(channel, Gaussian):
        channel = channel.hard()
    if isinstance(channel, Burst):
        return _burst_tails(channel, uses, n, depth, most)
    if not isinstance(channel, Symmetric | Erasure):
        raise TypeError(f"the damage of {channel!r} may depend on the data; use error_rates")
    special = analysis_module("scipy.special", "an exact failure probability")
    limits = np.minimum(np.arange(most + 1), n)
    return np.asarray(special.bdtrc(limits, n, _any_of(channel.p, uses)))


def _any_of(p: float, trials: int) -> float:
    return -math.expm1(trials * math.log1p(-p)) if p < 1 else 1.0


def _burst_tails(channel: Burst, uses: int, n: int, depth: int, most: int) -> Reals:
    """Entry [a, b, j] below is the probability of going from state a to b with j errors."""
    states, transitions, error_rates = channel._chain()
    clean, damaged = np.eye(2), np.zeros((2, 2))
    for _ in range(uses):
        damaged = (damaged + clean * error_rates) @ transitions
        clean = clean * (1 - error_rates) @ transitions
    others = np.linalg.matrix_power(transitions, uses * (depth - 1))
    symbol = np.stack([clean @ others, damaged @ others], axis=2)
    word = symbol
    for digit in f"{n:b}"[1:]:
        word = _chained(word, word, most + 1)
        if digit == "1":
            word = _chained(word, symbol, most + 1)
    counts = np.pad(states @ word.sum(axis=1), (0, most + 2 - word.shape[2]))
    return np.asarray(counts[::-1].cumsum()[::-1][1:])


def _chained(first: Reals, second: Reals, cap: int) -> Reals:
    """One stretch after another. Counts above `cap` are added to its entry."""
    both = np.zeros((2, 2, first.shape[2] + second.shape[2] - 1))
    for a, b, c in np.ndindex(2, 2, 2):
        both[a, c] += np.convolve(first[a, b], second[b, c])
    both[:, :, cap : cap + 1] += both[:, :, cap + 1 :].sum(axis=2, keepdims=True)
    return both[:, :, : cap + 1]
