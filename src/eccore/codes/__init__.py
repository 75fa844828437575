"""The classical codes, each with the block-code interface of `eccore.ReedSolomon`."""

from eccore.codes._evaluation.displacement import DisplacementMatrix
from eccore.codes._evaluation.reed_solomon import GeneralizedReedSolomon
from eccore.codes._interleaver import DelayInterleaver

__all__ = ["DelayInterleaver", "DisplacementMatrix", "GeneralizedReedSolomon"]
