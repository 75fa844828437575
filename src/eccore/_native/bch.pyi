from eccore._block import Counts, Mask, Symbols
from eccore._native.field import Field

class Tables:
    def __init__(
        self, field: Field, k: int, parity_bits: int, t: int, generator: bytes, mask: bytes
    ) -> None: ...

class Kernel:
    def __init__(self, tables: Tables, little: bool) -> None: ...
    def encode(self, data: Symbols, parity_out: Symbols, data_out: Symbols | None) -> None: ...
    def check(self, data: Symbols, parity: Symbols) -> bool: ...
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
    def encode_bytes(self, data: bytes | bytearray, out: object) -> bytes | bytearray | None: ...
    def decode_bytes(
        self, received: bytes | bytearray, erasures: object, out: object
    ) -> bytes | bytearray | None: ...
