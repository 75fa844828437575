"""Binary BCH codes, and the algebra that `codes.bch` shares with them."""

from eccore._bch.code import BCH

__all__ = ["BCH"]
