from eccore._block.kernel import FrameKernel
from eccore._native.field import Field

def WideKernel(  # a class; it is declared so as not to repeat FrameKernel's methods
    field: Field, n: int, k: int, log_first: int, log_beta: int, depth: int
) -> FrameKernel: ...
