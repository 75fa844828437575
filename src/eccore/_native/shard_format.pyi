from collections.abc import Callable

from xxhash import xxh3_128

from eccore._native.field import Field
from eccore._shards.format import Layout
from eccore._shards.matrices import Product

def split(
    field: Field,
    matrix: bytes,
    layout: Layout,
    running_id: xxh3_128,
    before_id: bytes,
    data: object,
) -> list[bytes]: ...
def join_intact(
    field: Field,
    interpolation: Callable[[bytes, bytes], Product],
    layout: Layout,
    running_id: xxh3_128,
    first: bytes,
    shards: tuple[object, ...],
) -> bytes | None: ...
