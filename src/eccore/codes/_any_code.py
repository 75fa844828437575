"""Any block code as a building block: single words, its matrices, and what it guarantees."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eccore._block import BlockCode, Mask, Symbols
from eccore._fields import GF
from eccore.codes._encoder import Encoder
from eccore.codes._matrix_code import MatrixCode


def encoder_of(code: BlockCode) -> Encoder:
    """An encoder with the same codewords, though perhaps for other messages."""
    if isinstance(code, MatrixCode):
        return code._encoder
    if 2 * code.k > code.n:
        return Encoder.from_check(code.check_matrix, code.field)
    return Encoder.from_generator(code.generator_matrix, code.field)


def guaranteed_distance(code: BlockCode) -> int:
    """The code's decoder succeeds when 2·errors + erasures is below this."""
    if isinstance(code, MatrixCode) and code._decodes_here:
        return code._decoding.distance
    designed = code._known_distance or getattr(code, "_designed_distance", 0)
    return designed if designed == 2 * code.t + 2 else 2 * code.t + 1


def theoretical_floor(code: BlockCode) -> int:
    """A lower bound on the minimum distance that needs no search."""
    if code._known_distance:
        return code._known_distance
    return code._theoretical_floor() if isinstance(code, MatrixCode) else 2 * code.t + 1


def known_mds(code: BlockCode) -> bool:
    return code._known_distance == code.n - code.k + 1


def all_words(field: GF, length: int) -> Symbols:
    """Every word of this length, in counting order."""
    numbers = np.arange(field.order**length)
    words = np.empty((len(numbers), length), field.dtype)
    for position in reversed(range(length)):
        numbers, words[:, position] = np.divmod(numbers, field.order)
    return words


def encode_words(code: BlockCode, messages: Symbols) -> Symbols:
    return _unweave(code, _linear(code).encode(_weave(code, messages)), len(messages))


def repair_words(code: BlockCode, words: Symbols, erased: Mask) -> tuple[Symbols, Symbols, Mask]:
    """Return the messages, the codewords, and which rows succeeded."""
    report = _linear(code).repair(_weave(code, words), erasures=_weave(code, erased))
    data, codewords = (_unweave(code, rows, len(words)) for rows in (report.data, report.codewords))
    return data, codewords, report.errors[: len(words)] >= 0


def _linear(code: BlockCode) -> BlockCode:
    """A parity mask shifts the codewords, but the matrices describe them without it."""
    return getattr(code, "_unmasked", code)


def _weave(code: BlockCode, rows: NDArray[Any]) -> NDArray[Any]:
    """An interleaved code takes frames of several words."""
    depth, width = code._interleave, rows.shape[1]
    if depth == 1:
        return rows
    padded = np.pad(rows, ((0, -len(rows) % depth), (0, 0)))
    return padded.reshape(-1, depth, width).swapaxes(1, 2).reshape(-1, width * depth)


def _unweave(code: BlockCode, frames: Symbols, count: int) -> Symbols:
    depth = code._interleave
    if depth == 1:
        return frames
    width = frames.shape[1] // depth
    return frames.reshape(-1, width, depth).swapaxes(1, 2).reshape(-1, width)[:count]
