from eccore._block import Counts, Mask, Symbols

class ByteKernel:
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
    def encode(self, data: Symbols, parity_out: Symbols, data_out: Symbols | None) -> None: ...
    def correct(
        self,
        data: Symbols,
        parity: Symbols,
        data_erased: Mask | None,
        parity_erased: Mask | None,
        max_errors: int,
        data_out: Symbols,
        parity_out: Symbols | None,
        errors_out: Counts,
    ) -> None: ...
    def check(self, data: Symbols, parity: Symbols) -> bool: ...
    def syndromes(self, data: Symbols, parity: Symbols, out: Symbols) -> None: ...
    def encode_bytes(self, data: bytes | bytearray, out: object) -> bytes | bytearray | None: ...
    def decode_bytes(
        self, received: bytes | bytearray, erasures: object, out: object
    ) -> bytes | bytearray | None: ...
