"""Erasure-coded shards: bare ones in `code`, self-describing ones in `format`."""

from eccore._shards.code import ErasureCode
from eccore._shards.joining import join

__all__ = ["ErasureCode", "join"]
