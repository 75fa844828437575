"""Erasure-coded shards: bare ones in `code`, self-describing ones in `objects`."""

from eccore._shards.code import ErasureCode
from eccore._shards.objects import join

__all__ = ["ErasureCode", "join"]
