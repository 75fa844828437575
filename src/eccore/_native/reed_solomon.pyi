from eccore._block import FrameKernel
from eccore._block.kernel import BytesShortcut

class ByteKernel(FrameKernel, BytesShortcut):
    def __init__(
        self,
        backend: int,
        powers: bytes,
        n: int,
        k: int,
        first_root: int,
        root_step: int,
        interleave: int,
    ) -> None: ...
    def encode_bytes(self, data: bytes | bytearray) -> bytes | None: ...
    def decode_bytes(self, received: bytes | bytearray) -> bytes | None: ...
