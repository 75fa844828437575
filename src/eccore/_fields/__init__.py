"""Finite fields and polynomials: the one arithmetic that everything else uses."""

from eccore._fields.field import GF

__all__ = ["GF"]
