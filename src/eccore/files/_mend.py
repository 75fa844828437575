"""Works out a damaged file's contents, stripe by stripe."""

import re
from collections import deque
from collections.abc import Iterator
from functools import partial
from operator import call

from xxhash import xxh3_64_digest, xxh3_128

from eccore._native.packets import gather
from eccore._packets.codes import ROWS, ceil_div
from eccore._packets.ranges import Range
from eccore._packets.stripe import Stripe, for_each_stripe
from eccore._threads import for_each
from eccore.files._align import Aligner
from eccore.files._disk import CHUNK_SIZE, Disk
from eccore.files._parity import Packets, ParityFile
from eccore.files._progress import Meter
from eccore.files._table import Table, entry
from eccore.files._view import UNMOVED, Shifts, View

_GOOD, _MENDED, _LOST = range(3)
# One step of the result is copied while the one before is checked.
_STEP_SIZE = 8 << 20


class Mender:
    """Given a `sink`, it writes each mended cell there, and `complete` copies the others."""

    def __init__(
        self, disk: Disk, parity: ParityFile, sink: Disk | None, threads: int, meter: Meter
    ) -> None:
        self._disk, self._parity, self._sink = disk, parity, sink
        self._threads, self._meter = threads, meter
        self._plan = parity.plan

    def mend(self) -> list[Range]:
        """Return the ranges that are lost."""
        size = self._plan.header.size
        # A header may claim any size, but whole parity is at least 2/253 of a real one.
        if size > 2 * self._disk.size + ROWS * self._parity.disk.size:
            return [(0, size)]
        lost = None
        if self._disk.size == size and not (lost := self._mend_all(UNMOVED)):
            return []
        shifts = Aligner(self._disk, self._parity).shifts(self._meter)
        return lost if lost and shifts == list(UNMOVED) else self._mend_all(shifts)

    def _mend_all(self, shifts: Shifts) -> list[Range]:
        plan = self._plan
        self._view = View(self._disk, plan, shifts)
        #: The state of every cell, in the file's order.
        self._states = bytearray(ceil_div(plan.header.size, plan.width))
        self._meter.expect(plan.header.size)
        for_each_stripe(self._mend_stripe, plan.stripes, plan.new_stripe, self._threads)
        return [(start, stop) for start, stop, state in self._ranges() if state == _LOST]

    def _mend_stripe(self, number: int, stripe: Stripe) -> None:
        plan = self._plan
        absent = self._view.read_stripe(number, stripe)
        packets, table = self._parity.read_stripe(number)
        gather(stripe.parity, plan.width, packets.payloads, plan.payload_size)
        first = ROWS - plan.header.parity_rows
        doubtful = packets.headless if table else packets.wrong
        mended = stripe.mend(
            self._checksums(stripe, packets, table),
            {first + place for place in doubtful},
            absent | {first + place for place in packets.absent},
        )
        for row in sorted(mended.suspects):
            offset = plan.cell_offset(row, number)
            if offset < plan.header.size:
                is_lost = not mended.decoded and row in mended.unproven
                self._states[offset // plan.width] = _LOST if is_lost else _MENDED
                if self._sink and mended.decoded:
                    self._sink.write(stripe.cells[row][: plan.header.size - offset], offset)
        self._meter.advance(plan.file_rows * plan.width)

    def _checksums(
        self, stripe: Stripe, packets: Packets, table: Table | None
    ) -> list[bytes | None]:
        used, parity_rows = self._plan.file_rows, self._plan.header.parity_rows
        known: list[bytes | None]
        if table:
            known = [entry(table.checksums, index) for index in range(used + parity_rows)]
        else:
            known = [None] * used
            for place, cell in enumerate(stripe.cells[-parity_rows:]):
                known.append(None if place in packets.wrong else xxh3_64_digest(cell))
        known[used:used] = [xxh3_64_digest(bytes(self._plan.width))] * (ROWS - len(known))
        return known

    def _ranges(self) -> Iterator[tuple[int, int, int]]:
        """Yield (start, stop, state) for each stretch of cells in one state."""
        width, size = self._plan.width, self._plan.header.size
        for match in re.finditer(rb"\x00+|\x01+|\x02+", self._states):
            start, stop = match.span()
            yield start * width, min(size, stop * width), self._states[start]

    def complete(self) -> bool:
        """Copy the good cells to the sink, and say whether it then reads back with the digest."""
        sink, size, hasher = self._sink, self._plan.header.size, xxh3_128()
        assert sink
        ranges = deque((start, stop) for start, stop, state in self._ranges() if state == _GOOD)
        buffer = memoryview(bytearray(CHUNK_SIZE))

        def copy_until(end: int) -> None:
            while ranges and ranges[0][0] < end:
                start, stop = ranges.popleft()
                if stop > end:
                    ranges.appendleft((end, stop))
                for offset, part_stop, shift in self._view.parts(start, min(stop, end), CHUNK_SIZE):
                    self._disk.read_into(buffer[: part_stop - offset], offset + shift)
                    sink.write(buffer[: part_stop - offset], offset)

        def check(start: int) -> None:
            stop = min(size, start + _STEP_SIZE)
            sink.hash_range(hasher, start, stop, self._meter)
            sink.start_saving(start, stop - start)

        self._meter.expect(size)
        copy_until(_STEP_SIZE)
        for start in range(0, size, _STEP_SIZE):
            jobs = [partial(copy_until, start + 2 * _STEP_SIZE), partial(check, start)]
            for_each(call, jobs, self._threads)
        return hasher.digest() == self._plan.header.digest
