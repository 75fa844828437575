"""Recovers an object's stripes from whatever is left of its self-describing shards."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Protocol, TypeAlias

from xxhash import xxh3_64_intdigest

from eccore._backend import backend
from eccore._errors import FormatError, UncorrectableError
from eccore._shards import format
from eccore._shards.code import ErasureCode
from eccore._shards.format import CHECKSUM, Layout, Stripe
from eccore._shards.matrices import NAMES

Chunk: TypeAlias = bytes | memoryview


class Source(Protocol):
    """A shard. A slice is short where the bytes cannot be had."""

    def __len__(self) -> int: ...
    def __getitem__(self, part: slice, /) -> memoryview: ...


@lru_cache(maxsize=16)
def _code(k: int, m: int, matrix: int, backend: str) -> ErasureCode:
    return ErasureCode(k, m, matrix=NAMES[matrix])


def code_for(layout: Layout) -> ErasureCode:
    return _code(*layout[:3], backend())


class Reader:
    def __init__(self, sources: Sequence[Source], names: Sequence[object]) -> None:
        """`names` are what messages call the sources."""
        #: The index of each source, or None if its header is not intact.
        self.indices: list[int | None] = []
        #: Every source of each index: one copy may have what another has lost.
        self._copies: dict[int, list[Source]] = {}
        common, first = b"", None
        for source, name in zip(sources, names, strict=True):
            header = format.read_header(source[: format.MAX_HEADER_SIZE])
            self.indices.append(header and header[1])
            if header is None:
                continue
            if not common:
                common, first = header[0], name
            elif header[0] != common:
                raise FormatError(
                    f"shards {first} and {name} belong to different objects, or to different "
                    "splits of one; pass the shards of just one"
                )
            self._copies.setdefault(header[1], []).append(source)
        if not common:
            raise _no_header(sources)
        self.layout, self.object_id = format.read_common(common, max(self._copies))
        self._mask = format.tag_mask(self.object_id)

    def is_long_enough(self) -> bool:
        """Whether the sources have as many bytes as the data that their headers promise."""
        return self.layout.length <= sum(max(map(len, copies)) for copies in self._copies.values())

    def is_intact(self, source: Source, index: int, stripe: Stripe) -> bool:
        return self._intact_chunk([source], index, stripe) is not None

    def _intact_chunk(
        self, copies: Sequence[Source], index: int, stripe: Stripe
    ) -> tuple[Chunk, int] | None:
        _, _, offset, size, seed = stripe
        for source in copies:
            tagged = source[offset : offset + size + CHECKSUM.size]
            if len(tagged) == size + CHECKSUM.size:
                chunk = tagged[:size]
                digest = xxh3_64_intdigest(chunk, seed + index)
                if CHECKSUM.unpack_from(tagged, size)[0] == digest ^ self._mask:
                    return chunk, digest
        return None

    def _data_chunks(self, stripe: Stripe) -> tuple[list[Chunk], list[int]] | None:
        k = self.layout.data_shards
        found = {}
        for index in sorted(self._copies):
            if intact := self._intact_chunk(self._copies[index], index, stripe):
                found[index] = intact
                if len(found) == k:
                    break
        else:
            return None
        if index >= k:
            wanted = [index for index in range(k) if index not in found]
            chunks = [found[i][0] if i in found else None for i in range(self.layout.shard_count)]
            rebuilt = code_for(self.layout).reconstruct(chunks, wanted=wanted)
            for index, chunk in zip(wanted, rebuilt, strict=True):
                found[index] = chunk, xxh3_64_intdigest(chunk, stripe.seed + index)
        return [found[i][0] for i in range(k)], [found[i][1] for i in range(k)]

    def stripes(self) -> Iterator[tuple[Stripe, list[Chunk]]]:
        """Yield the data chunks of each stripe, up to the first that is lost.

        Run it to its end, where it raises if anything was lost or the whole does not match its ID.
        """
        k = self.layout.data_shards
        sizes = sorted((max(map(len, copies)) for copies in self._copies.values()), reverse=True)
        reach = sizes[k - 1] if len(sizes) >= k else 0
        object_id = self.layout.new_id()
        lost: list[tuple[int, int]] = []
        for stripe in self.layout.stripes():
            if stripe.offset >= reach:
                _add_range(lost, stripe.start, self.layout.length)
                break
            recovered = self._data_chunks(stripe)
            if recovered is None:
                _add_range(lost, stripe.start, stripe.stop)
            elif not lost:
                object_id.update(format.hash_bytes(recovered[1]))
                yield stripe, recovered[0]
        if lost:
            raise UncorrectableError(self._shortage(lost), lost)
        if object_id.digest() != self.object_id:
            raise UncorrectableError(
                "the shards pass their checksums, but the data that they give does not; they were "
                "written wrongly",
                [(0, self.layout.length)],
            )

    def _shortage(self, lost: list[tuple[int, int]]) -> str:
        k, count = self.layout.data_shards, len(self._copies)
        if count < k:
            return (
                f"it takes {k} different shards of the {self.layout.shard_count}, but only {count} "
                f"can be read: {sorted(self._copies)}"
            )
        return (
            f"{sum(stop - start for start, stop in lost)} of {self.layout.length} bytes, from byte "
            f"{lost[0][0]} on, are intact in fewer than the {k} shards that it takes"
        )


def _add_range(ranges: list[tuple[int, int]], start: int, stop: int) -> None:
    if ranges and ranges[-1][1] == start:
        start = ranges.pop()[0]
    ranges.append((start, stop))


def _no_header(sources: Sequence[Source]) -> Exception:
    if not sources:
        return UncorrectableError("there are no shards to join")
    if any(source[: len(format.MAGIC)] == format.MAGIC for source in sources):
        return UncorrectableError("the header of every shard is damaged")
    return FormatError(
        "none of these is a shard made by split; for bare shards use ErasureCode.reconstruct"
    )
