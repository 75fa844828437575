"""BCH and Goppa codes over several fields: the three decoders agree, and return only codewords."""

import numpy as np

from eccore import GF, Poly
from eccore.codes import Goppa, bch

FAMILIES = [
    bch(26, 9, field=GF(3)),
    bch(17, 6, field=GF(16)),
    bch(21, 8, field=GF(2**31 - 1)),
    Goppa(range(32), Poly([1, 0, 1, 1], GF(32))),
    Goppa(range(1, 25), Poly([1, 0, 0, 0, 0, 0], GF(25))),
]
CODES = [[code.with_decoder(name) for name in code.decoders] for code in FAMILIES]


def seeds():
    return [bytes([index, 3, 1, 7, 2, 9, 0, 20, 129]) for index in range(len(CODES))]


def run(data):
    """After the code's number come pairs: a position, and an error whose top bit erases."""
    codes = CODES[data[0] % len(CODES) if data else 0]
    code = codes[0]
    word, erased = np.zeros(code.n, np.int64), np.zeros(code.n, bool)
    for position, value in zip(data[1:80:2], data[2:81:2], strict=False):
        word[position % code.n], erased[position % code.n] = value % code.field.order, value > 127
    results = [each.repair(word, erasures=erased) for each in codes]
    assert all(np.array_equal(other.codewords, results[0].codewords) for other in results)
    assert (code.decoding_steps(word, erasures=erased).codeword is not None) == results[0].ok
    if results[0].ok:
        assert code.check(results[0].codewords)
    if 2 * np.count_nonzero(word[~erased]) + erased.sum() <= 2 * code.t:
        assert not results[0].codewords.any()
