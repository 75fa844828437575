"""Self-describing shards in memory: `split` and `join`."""

from collections.abc import Iterable

from xxhash import xxh3_64_intdigest

from eccore._block.symbols import releasing_buffers
from eccore._native.memory import BytesBuilder
from eccore._shards import buffers, format
from eccore._shards.code import ErasureCode, Shard
from eccore._shards.format import CHECKSUM, Layout
from eccore._shards.matrices import NAMES
from eccore._shards.reader import Reader


def layout_for(code: ErasureCode, length: int) -> Layout:
    matrix = NAMES.index(code.matrix)
    return Layout(code.data_shards, code.parity_shards, matrix, format.CHUNK_SIZE, length)


def split(code: ErasureCode, data: memoryview) -> list[bytes]:
    layout, k = layout_for(code, len(data)), code.data_shards
    size = layout.shard_size
    builders = [BytesBuilder(size) for _ in range(layout.shard_count)]
    shards = [memoryview(builder) for builder in builders]
    running_id = layout.new_id()
    untagged = []
    for start, _, offset, size, seed in layout.stripes():
        chunks = [shard[offset : offset + size] for shard in shards]
        for index in range(k):
            part = data[start + index * size : start + (index + 1) * size]
            chunks[index][:] = part if len(part) == size else bytes(part).ljust(size, b"\0")
        code.encode(chunks[:k], out=chunks[k:])
        hashes = [xxh3_64_intdigest(chunk, seed + index) for index, chunk in enumerate(chunks)]
        running_id.update(format.hash_bytes(hashes[:k]))
        untagged.append((offset + size, hashes))

    object_id = running_id.digest()
    mask = format.tag_mask(object_id)
    for index, shard in enumerate(shards):
        shard[: format.HEADER_SIZE] = format.header(layout, object_id, index)
        for offset, hashes in untagged:
            CHECKSUM.pack_into(shard, offset, hashes[index] ^ mask)
    return [builder.result for builder in builders]


@releasing_buffers
def join(shards: Iterable[Shard | None]) -> bytes:
    """Return the exact data from the shards that `ErasureCode.split` made.

    They may come in any order. Duplicates, Nones and whatever is damaged are ignored. Raises
    UncorrectableError if too little is left, and FormatError for a mixture of different objects.

    >>> shards = eccore.ErasureCode(2, 2).split(b"hello")
    >>> eccore.join([shards[3], shards[0][:-1], shards[1], shards[3]])
    b'hello'
    """
    items = shards if type(shards) is list else buffers.listed("shards", shards, "pass a list")
    sources = {
        place: memoryview(
            item if type(item) is bytes else buffers.read_bytes(f"shards[{place}]", item)
        )
        for place, item in enumerate(items)
        if item is not None
    }
    reader = Reader(list(sources.values()), list(sources))
    # A header cannot make this allocate more than the input: with too few bytes, the stripes
    # are only searched for what is lost.
    builder = BytesBuilder(reader.layout.length if reader.is_long_enough() else 0)
    data = memoryview(builder)
    for stripe, chunks in reader.stripes():
        for index, chunk in enumerate(chunks):
            target = data[stripe.start + index * stripe.size :][: stripe.size]
            target[:] = chunk[: len(target)]
    return builder.result
