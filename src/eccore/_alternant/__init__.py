"""One algebraic decoder for Reed-Solomon, generalized Reed-Solomon, BCH and Goppa codes."""

from eccore._alternant.code import AlternantCode
from eccore._alternant.decoder import DECODERS, Alternant, DecodingSteps

__all__ = ["DECODERS", "Alternant", "AlternantCode", "DecodingSteps"]
