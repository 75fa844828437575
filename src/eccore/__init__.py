"""Error correction at gigabytes a second."""

import importlib as _importlib
import typing as _typing

from eccore._backend import backend, backends
from eccore._errors import EccError, FormatError, UncorrectableError

__version__ = "0.1.0"

__all__ = [
    "BCH",
    "GF",
    "Decoder",
    "DecodingSteps",
    "EccError",
    "Encoder",
    "ErasureCode",
    "FormatError",
    "Poly",
    "ReedSolomon",
    "Repair",
    "Salvage",
    "UncorrectableError",
    "backend",
    "backends",
    "bytes_to_symbols",
    "decode",
    "encode",
    "join",
    "open",
    "repair",
    "symbols_to_bytes",
]

# These load on first use, so that the command line starts without importing NumPy.
_HOMES = {
    "BCH": "eccore._bch",
    "Decoder": "eccore._container",
    "DecodingSteps": "eccore._alternant",
    "Encoder": "eccore._container",
    "ErasureCode": "eccore._shards",
    "GF": "eccore._fields",
    "Poly": "eccore._fields",
    "ReedSolomon": "eccore._reed_solomon",
    "Repair": "eccore._block",
    "Salvage": "eccore._container",
    "bytes_to_symbols": "eccore._packing",
    "decode": "eccore._container",
    "encode": "eccore._container",
    "join": "eccore._shards",
    "open": "eccore._container",
    "repair": "eccore._container",
    "symbols_to_bytes": "eccore._packing",
}
_SUBMODULES = ("bounds", "channels", "codes", "compat", "files", "simulate", "standards")

if _typing.TYPE_CHECKING:
    from eccore._alternant import DecodingSteps
    from eccore._bch import BCH
    from eccore._block import Repair
    from eccore._container import Decoder, Encoder, Salvage, decode, encode, open, repair
    from eccore._fields import GF, Poly
    from eccore._packing import bytes_to_symbols, symbols_to_bytes
    from eccore._reed_solomon import ReedSolomon
    from eccore._shards import ErasureCode, join

else:

    def __getattr__(name: str) -> object:
        if name in _SUBMODULES:
            return _importlib.import_module(f"eccore.{name}")
        if name not in _HOMES:
            raise AttributeError(f"module 'eccore' has no attribute {name!r}")
        value = globals()[name] = getattr(_importlib.import_module(_HOMES[name]), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *_HOMES, *_SUBMODULES})
