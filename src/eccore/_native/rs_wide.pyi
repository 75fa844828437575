from eccore._block import FrameKernel
from eccore._native.field import Field

class WideKernel(FrameKernel):
    def __init__(
        self, field: Field, n: int, k: int, log_first: int, log_beta: int, depth: int
    ) -> None: ...
