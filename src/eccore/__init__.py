"""Error correction at gigabytes a second."""

import importlib as _importlib
import typing as _typing

from eccore._backend import backend, backends
from eccore._block import Repair
from eccore._errors import EccError, FormatError, UncorrectableError
from eccore._fields import GF, Poly
from eccore._reed_solomon import ReedSolomon

__version__ = "0.1.0"

__all__ = [
    "GF",
    "EccError",
    "ErasureCode",
    "FormatError",
    "Poly",
    "ReedSolomon",
    "Repair",
    "UncorrectableError",
    "backend",
    "backends",
    "join",
]

# These load on first use, which keeps `import eccore` quick.
_HOMES = {"ErasureCode": "eccore._shards", "join": "eccore._shards"}
_SUBMODULES = ("bounds", "channels", "codes", "compat", "files", "simulate", "standards")

if _typing.TYPE_CHECKING:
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
