"""Finite fields and polynomials: the one arithmetic that everything else uses."""

from eccore._fields.field import GF
from eccore._fields.poly import Poly

__all__ = ["GF", "Poly"]
