"""What evaluation codes share: their arguments' checks, and the test of a decoder's answer."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eccore._block import BlockCode, Counts, Mask, Symbols
from eccore._block.erasures import read_erasures
from eccore._block.layout import Region
from eccore._block.symbols import read_input
from eccore._fields import GF


def frozen_elements(field: GF, name: str, values: Any, dimensions: int) -> Symbols:
    """Return a checked, read-only copy of `values`."""
    array: Symbols = field._elements(values, name).copy()
    if array.ndim != dimensions:
        kind = "a flat list" if dimensions == 1 else "a matrix"
        raise ValueError(f"{name} must be {kind}, got shape {array.shape}")
    array.flags.writeable = False
    return array


def read_word(
    field: GF, word: Any, erasures: Any, shortest: int, longest: int
) -> tuple[Symbols, Mask]:
    """Return a copy of one word, and the mask of its erasures, each as a matrix of one row."""
    array, is_bytes = read_input("word", word, field)
    if is_bytes and field.order == 2:
        raise TypeError("word is bytes, but one word over GF(2) must be a list or array of bits")
    if array.ndim != 1 or not shortest <= len(array) <= longest:
        length = longest if shortest == longest else f"{shortest} to {longest}"
        raise ValueError(f"word must be one block of {length} symbols, got shape {array.shape}")
    masks = read_erasures(erasures, [array.shape])
    erased = masks[0].read(Region(0, 1, len(array))) if masks else np.zeros((1, len(array)), bool)
    return np.array([array], field.dtype), np.ascontiguousarray(erased)


def wide(values: ArrayLike) -> NDArray[np.uint32]:
    """The form in which C takes elements."""
    return np.ascontiguousarray(values, np.uint32)


def distances(words: Symbols, others: Symbols, erased: Mask | None) -> NDArray[np.intp]:
    """Count the differences in each row, outside the erasures."""
    differ = words != others
    return np.asarray(np.count_nonzero(differ if erased is None else differ & ~erased, axis=1))


def correct_by_guessing(
    code: BlockCode,
    distance: int,
    guess: Callable[[Symbols, Mask | None], Symbols],
    words: Symbols,
    erased: Mask | None,
    max_errors: int,
) -> Counts:
    """A `_correct_rows` over a decoder that returns anything at all for a word it cannot correct.

    A guess is taken only if it is a codeword, and 2 · errors + erasures is below `distance`.
    """
    room = np.full(len(words), distance - 1)
    if erased is not None:
        room -= np.count_nonzero(erased, axis=1)
    changed = np.where(room < 0, -1, 0).astype(np.int32)
    (dirty,) = np.nonzero(code._syndrome_rows(words).any(axis=1) & (room >= 0))
    if dirty.size:
        received, mask = words[dirty], None if erased is None else erased[dirty]
        guesses = guess(received, mask)
        ok = distances(received, guesses, mask) <= np.minimum(room[dirty] // 2, max_errors)
        ok &= ~code._syndrome_rows(guesses).any(axis=1)
        changed[dirty] = np.where(ok, distances(received, guesses, None), -1)
        words[dirty[ok]] = guesses[ok]
    return changed
