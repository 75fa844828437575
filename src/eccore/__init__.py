"""Error correction at gigabytes a second."""

from eccore._backend import backend, backends
from eccore._block import Repair
from eccore._errors import EccError, FormatError, UncorrectableError
from eccore._fields import GF
from eccore._reed_solomon import ReedSolomon

__version__ = "0.1.0"

__all__ = [
    "GF",
    "EccError",
    "FormatError",
    "ReedSolomon",
    "Repair",
    "UncorrectableError",
    "backend",
    "backends",
]
