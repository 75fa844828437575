"""Self-describing protected data; docs/container-format.md specifies it."""

from eccore._container.file import open
from eccore._container.incremental import Decoder, Encoder
from eccore._container.whole import Salvage, decode, encode, repair

__all__ = ["Decoder", "Encoder", "Salvage", "decode", "encode", "open", "repair"]
