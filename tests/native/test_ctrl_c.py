"""Each piece of work here is one call into C, which would take long to finish."""

import signal
from functools import partial

import numpy as np
import pytest

from eccore import BCH, GF, Poly, ReedSolomon, codes

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")


def noise(order, shape):
    return np.random.default_rng(0).integers(0, order, shape, GF(order).dtype)


def bch_word():
    return partial(BCH(65535, 1).repair, noise(2, 65535))


def wide_reed_solomon(method, length):
    code = ReedSolomon(65535, 30000, field=GF(65536))
    return partial(getattr(code, method), noise(65536, (4, length)))


def prime_reed_solomon(method, length):
    code = ReedSolomon(65000, 5000, field=GF(65521))
    return partial(getattr(code, method), noise(65521, length))


def affine_word():
    return partial(codes.ReedMuller(1, 1, field=GF(16384)).repair, noise(16384, 16384))


def poly_product():
    a = Poly(np.ones(400_000, int), GF(243))
    return partial(a.__mul__, a)


WORK = {
    "BCH word": bch_word,
    "prime Reed-Solomon word": partial(prime_reed_solomon, "repair", 65000),
    "Reed-Muller word over a large field": affine_word,
    "polynomial product": poly_product,
    "row reduction": lambda: partial(GF(243).rank, noise(243, (3000, 3000))),
    "list decoding": lambda: partial(
        codes.GeneralizedReedSolomon(range(255), 63, field=GF(256)).list_decode,
        noise(256, 255),
        127,
    ),
    "wide Reed-Solomon parity": partial(wide_reed_solomon, "encode", 30000),
    "wide Reed-Solomon check": partial(wide_reed_solomon, "check", 65535),
}


@pytest.mark.parametrize("name", WORK)
@pytest.mark.slow
def test_a_signal_ends_one_long_call(name):
    """A call that never polled would let the handler run only once, on its return."""
    work, places = WORK[name](), [None]

    def handler(_, frame):
        places.append((frame, frame.f_lasti))
        if places[-1] == places[-2]:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGVTALRM, handler)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.01, 0.01)
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
