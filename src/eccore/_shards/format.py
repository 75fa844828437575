"""The bytes of a self-describing shard, as docs/shard-format.md specifies them."""

from collections.abc import Iterator
from struct import Struct
from typing import NamedTuple

from xxhash import xxh3_64_intdigest, xxh3_128

from eccore._errors import FormatError
from eccore._shards.matrices import MAX_SHARDS, NAMES

MAGIC = b"\x89ECS\r\n\x1a\n"
VERSION = 1
#: What writers use. It keeps a chunk in cache between its checksum and its copy.
CHUNK_SIZE = 1 << 17
#: What readers accept. It bounds their memory.
MAX_CHUNK_SIZE = 1 << 20

#: Magic, version and header size. Every version starts so, and ends its header with a checksum.
_ENVELOPE = Struct("<8sHH")
#: Data shards, parity shards, matrix, chunk size and length.
_LAYOUT = Struct("<HHHIQ")
_ID_SIZE = 16
_INDEX = Struct("<H")
CHECKSUM = Struct("<Q")
_INDEX_START = _ENVELOPE.size + _LAYOUT.size + _ID_SIZE
HEADER_SIZE = _INDEX_START + _INDEX.size + CHECKSUM.size
MAX_HEADER_SIZE = 0xFFFF


class Stripe(NamedTuple):
    """A range of the data, and the chunk that each shard has for it."""

    start: int
    stop: int
    #: Where the chunk lies in a shard. Its tag comes next.
    offset: int
    size: int
    #: The hash seed of shard 0's chunk. Shard i adds i.
    seed: int


class Layout(NamedTuple):
    data_shards: int
    parity_shards: int
    matrix: int
    chunk_size: int
    length: int

    @property
    def shard_count(self) -> int:
        return self.data_shards + self.parity_shards

    @property
    def shard_size(self) -> int:
        payload = -(-self.length // self.data_shards)
        return HEADER_SIZE + payload + -(-payload // self.chunk_size) * CHECKSUM.size

    def stripes(self) -> Iterator[Stripe]:
        step = self.data_shards * self.chunk_size
        for number, start in enumerate(range(0, self.length, step)):
            stop = min(start + step, self.length)
            offset = HEADER_SIZE + number * (self.chunk_size + CHECKSUM.size)
            size = -((start - stop) // self.data_shards)
            yield Stripe(start, stop, offset, size, number * MAX_SHARDS)

    def new_id(self) -> xxh3_128:
        """The hash that gives the object's ID once `hash_bytes` of every stripe has been added."""
        return xxh3_128(_LAYOUT.pack(*self))


def hash_bytes(hashes: list[int]) -> bytes:
    return b"".join(map(CHECKSUM.pack, hashes))


def tag_mask(object_id: bytes) -> int:
    """A tag is its chunk's hash XOR this, so a chunk of another object counts as damage."""
    return int.from_bytes(object_id[: CHECKSUM.size], "little")


def header(layout: Layout, object_id: bytes, index: int) -> bytes:
    envelope = _ENVELOPE.pack(MAGIC, VERSION, HEADER_SIZE)
    fields = envelope + _LAYOUT.pack(*layout) + object_id + _INDEX.pack(index)
    return fields + CHECKSUM.pack(xxh3_64_intdigest(fields))


def read_header(start: bytes | memoryview) -> tuple[bytes, int] | None:
    """From a shard's first bytes, what all shards of its object have in common, and its index.

    None if there is no intact header.
    """
    if len(start) < _ENVELOPE.size:
        return None
    magic, version, size = _ENVELOPE.unpack_from(start)
    if magic != MAGIC or not _ENVELOPE.size + CHECKSUM.size <= size <= len(start):
        return None
    fields = bytes(start[: size - CHECKSUM.size])
    if CHECKSUM.unpack_from(start, len(fields))[0] != xxh3_64_intdigest(fields):
        return None
    if version > VERSION:
        raise FormatError(
            f"a shard has format version {version}, but this eccore reads up to {VERSION}; "
            "upgrade eccore"
        )
    if version != VERSION or size != HEADER_SIZE:
        raise FormatError(f"a shard has an impossible header: version {version}, {size} bytes")
    return fields[_ENVELOPE.size : _INDEX_START], _INDEX.unpack_from(fields, _INDEX_START)[0]


def read_common(common: bytes, highest_index: int) -> tuple[Layout, bytes]:
    """The layout and the object's ID."""
    layout = Layout._make(_LAYOUT.unpack_from(common))
    k, m, matrix, chunk_size, _ = layout
    if not (
        k
        and m
        and highest_index < k + m <= MAX_SHARDS
        and matrix < len(NAMES)
        and 0 < chunk_size <= MAX_CHUNK_SIZE
    ):
        raise FormatError(f"a shard has an impossible header: index {highest_index} of {layout}")
    return layout, common[_LAYOUT.size :]
