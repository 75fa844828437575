"""The kinds of damage that containers and files promise to survive."""

import numpy as np

KIB, MIB = 1 << 10, 1 << 20
#: The data in a full frame at the default redundancy, and its encoded size.
FRAME = 223 * 18 * 4032
ENCODED_FRAME = 255 * 18 * 4096


def with_wrong_bytes(blob, positions, rng):
    array = np.frombuffer(blob, np.uint8).copy()
    array[positions] ^= rng.integers(1, 256, len(positions), np.uint8)
    return array.tobytes()


def scattered(blob, share, rng):
    count = round(len(blob) * share)
    return with_wrong_bytes(blob, rng.choice(len(blob), count, replace=False, shuffle=False), rng)


def overwritten(blob, start, run):
    assert 0 <= start <= len(blob) - len(run)
    return b"".join([blob[:start], run, blob[start + len(run) :]])


def deleted(blob, start, length):
    return blob[:start] + blob[start + length :]


def inserted(blob, start, run):
    return b"".join([blob[:start], run, blob[start:]])


def places(room, rng, count):
    """Both ends of `range(room + 1)`, places just inside them, and `count` at random."""
    return [0, min(9, room), max(0, room - 9), room, *rng.integers(0, room + 1, count).tolist()]


def with_zeros(data, ranges):
    result = bytearray(data)
    for start, stop in ranges:
        result[start:stop] = bytes(stop - start)
    return bytes(result)
