"""Error correction at gigabytes a second."""

from eccore._backend import backend, backends
from eccore._errors import EccError, FormatError, UncorrectableError

__version__ = "0.1.0"

__all__ = ["EccError", "FormatError", "UncorrectableError", "backend", "backends"]
