"""A file seen with its bytes back where they were, after insertions and deletions."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence

from eccore._packets.stripe import Stripe
from eccore.files._disk import Disk
from eccore.files._layout import Plan

#: From each offset on, how far the bytes have moved. Offsets ascend from 0 and start cells.
Shifts = Sequence[tuple[int, int]]
UNMOVED: Shifts = ((0, 0),)


class View:
    def __init__(self, disk: Disk, plan: Plan, shifts: Shifts = UNMOVED) -> None:
        self.disk, self._plan = disk, plan
        self._starts = [start for start, _ in shifts] + [plan.header.size]
        self._shifts = [shift for _, shift in shifts]

    def read_stripe(self, number: int, stripe: Stripe) -> set[int]:
        """Fill the data rows, and return those that the file is too short for."""
        plan, absent, size = self._plan, set(), self._plan.header.size
        offset, row_size = number * plan.width, plan.stripes * plan.width
        for row, cell in enumerate(stripe.cells[: -plan.header.parity_rows]):
            if offset + plan.width > size:
                cell[:] = bytes(plan.width)
                cell = cell[: max(0, size - offset)]
            if cell:
                shift = self._shifts[bisect_right(self._starts, offset) - 1]
                if not self.disk.read_into(cell, offset + shift):
                    absent.add(row)
            offset += row_size
        return absent

    def parts(self, start: int, stop: int, most: int) -> Iterator[tuple[int, int, int]]:
        """Cut a range into (start, stop, shift) of at most `most` bytes, each with one shift."""
        while start < stop:
            place = bisect_right(self._starts, start)
            end = min(stop, start + most, self._starts[place])
            yield start, end, self._shifts[place - 1]
            start = end
