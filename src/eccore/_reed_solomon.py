"""The class `ReedSolomon`."""

from functools import cached_property
from math import gcd
from typing import Any

import numpy as np

from eccore._arguments import integer
from eccore._backend import backend_number
from eccore._block import BlockCode, Symbols
from eccore._fields import GF
from eccore._native.reed_solomon import ByteKernel

_MAX_INTERLEAVE = 1 << 20


class ReedSolomon(BlockCode):
    """The Reed-Solomon code with `n` symbols a codeword, of which `k` are data.

    It corrects a block whenever 2·errors + erasures ≤ n − k. The roots of its generator polynomial
    are g^(root_step·(first_root + i)) for the generator g of `field`, by default GF(256) with
    0x11D. With the defaults, the bytes are those of `reedsolo.RSCodec(n - k)`.

    With `interleave=I`, a frame is I·k symbols of data and then I·(n − k) of parity, and symbol j
    belongs to codeword j mod I, so a burst is shared among I codewords. A short last frame acts as
    if zeros came before its data.

    >>> rs = eccore.ReedSolomon(255, 223)
    >>> coded = bytearray(rs.encode(b"hello world"))
    >>> coded[:5] = b"?????"
    >>> rs.decode(coded)
    b'hello world'
    """

    __module__ = "eccore"
    _symbols_per_call = 1 << 22

    def __init__(
        self,
        n: int = 255,
        k: int = 223,
        *,
        field: GF | None = None,
        first_root: int = 0,
        root_step: int = 1,
        interleave: int = 1,
    ) -> None:
        field = GF(256) if field is None else field
        if not isinstance(field, GF):
            raise TypeError(f"field must be a GF, such as GF(256, poly=0x187), got {field!r}")
        n, k = integer("n", n, 2), integer("k", k, 1)
        self._first_root = integer("first_root", first_root) % max(1, field.order - 1)
        self._root_step = integer("root_step", root_step) % max(1, field.order - 1)
        _check_shape(n, k, field, root_step)
        super().__init__(
            n, k, field, interleave=integer("interleave", interleave, 1, _MAX_INTERLEAVE)
        )
        self._known_distance = n - k + 1
        powers = np.asarray(field.exp(np.arange(field.order - 1))).tobytes()
        self._kernel = self._shortcut = ByteKernel(
            backend_number(), powers, n, k, self._first_root, self._root_step, self._interleave
        )

    def _arguments(self) -> dict[str, Any]:
        return {
            "n": self.n,
            "k": self.k,
            "field": self.field,
            "first_root": self.first_root,
            "root_step": self.root_step,
            "interleave": self.interleave,
        }

    @property
    def t(self) -> int:
        """The errors corrected in a block: half the parity."""
        return (self.n - self.k) // 2

    @property
    def first_root(self) -> int:
        """The first root of the generator polynomial, as a power of g^root_step."""
        return self._first_root

    @property
    def root_step(self) -> int:
        """The ratio of consecutive roots, as a power of g."""
        return self._root_step

    @property
    def interleave(self) -> int:
        """The codewords in a frame."""
        return self._interleave

    @cached_property
    def _one_codeword(self) -> "ReedSolomon":
        """This code without interleaving, which its matrices describe."""
        return self if self.interleave == 1 else type(self)(**self._arguments() | {"interleave": 1})

    def _build_generator_matrix(self) -> Symbols:
        return self._one_codeword.encode(np.eye(self.k, dtype=self.field.dtype))

    def _build_check_matrix(self) -> Symbols:
        roots = self.field.exp(self.root_step * (self.first_root + np.arange(self.n - self.k)))
        return np.asarray(self.field.pow(roots[:, None], np.arange(self.n - 1, -1, -1)))


def _check_shape(n: int, k: int, field: GF, root_step: int) -> None:
    if k >= n:
        raise ValueError(
            f"k must be less than n, got n={n} and k={k}; k counts the data symbols of a "
            "codeword, and n those and the parity"
        )
    if n >= field.order:
        raise ValueError(
            f"n is {n}, but a codeword over GF({field.order}) has at most {field.order - 1} "
            f"symbols; pass a larger field, such as GF({1 << n.bit_length()})"
        )
    distinct = (field.order - 1) // gcd(root_step, field.order - 1)
    if distinct < n:
        raise ValueError(
            f"root_step={root_step} tells only {distinct} positions apart, and n is {n}; "
            f"use a step that is coprime to {field.order - 1}"
        )
