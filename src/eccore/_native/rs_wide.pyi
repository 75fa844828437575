from eccore._block import FrameKernel
from eccore._native.field import Field

# A class, declared by its constructor so as not to repeat FrameKernel's methods.
def WideKernel(
    field: Field, n: int, k: int, log_first: int, log_beta: int, depth: int
) -> FrameKernel: ...
