import numpy as np


def flip_bits(rng, coded, code, counts):
    """Flip counts[i] bits of block i of whole blocks. Return the result and the flat positions."""
    bits = np.unpackbits(np.frombuffer(coded, np.uint8), bitorder=code.bit_order)
    stride = bits.size // len(counts)
    length = stride - (code.k - code.n) % 8
    places = [
        i * stride + rng.choice(length, count, replace=False) for i, count in enumerate(counts)
    ]
    positions = np.sort(np.concatenate(places))
    bits[positions] ^= 1
    return np.packbits(bits, bitorder=code.bit_order).tobytes(), positions
