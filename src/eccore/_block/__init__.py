"""The block-code base: the one place where users' input becomes rows for a kernel."""

from eccore._block.code import BlockCode
from eccore._block.kernel import FrameKernel, accept
from eccore._block.repair import Repair
from eccore._block.symbols import Counts, Mask, Symbols
from eccore._buffers import BytesLike

__all__ = ["BlockCode", "BytesLike", "Counts", "FrameKernel", "Mask", "Repair", "Symbols", "accept"]
