"""LDPC codes, beside the `ldpc` package. The payload is the message bits.

The WiMAX (576,288) matrix comes from the test vectors; without them, a random (3,6) code of the
same size stands in. Both libraries get the same ratios, factor and limit of 50 iterations, and stop
at the first codeword. The peer runs with each of its two schedules.
"""

import os
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.harness import Case, Side
from benchmarks.suites import optional
from eccore.channels import Erasure, Gaussian
from eccore.codes import LDPC

VECTORS = os.environ.get("ECCORE_VECTORS", Path(__file__).parents[2] / "shared" / "vectors")
WIMAX = Path(VECTORS, "WIMAX_288_576.alist")
FRAMES, PEER_FRAMES = 4096, 200
FACTOR = 0.825


def prepare():
    code = LDPC.from_alist(WIMAX) if WIMAX.exists() else LDPC.regular(576, 3, 6)
    messages = np.random.default_rng(0).integers(0, 2, (FRAMES, code.k), np.uint8)
    return code, messages, code.encode(messages)


def nearly_all_equal(expected, words):
    return (words != expected).any(axis=1).mean() < 0.03


def peer_side(code, words, llr, **options):
    decoder = optional("ldpc").BpDecoder(
        code.check_matrix.copy(),
        error_rate=0.1,
        max_iter=50,
        input_vector_type="received_vector",
        **options,
    )
    frames = list(
        zip(1 / (1 + np.exp(np.abs(llr, dtype=float))), (llr < 0).view(np.uint8), strict=True)
    )

    def run():
        decoded = []
        for doubts, bits in frames:
            decoder.update_channel_probs(doubts)
            decoded.append(decoder.decode(bits))
        return decoded

    return Side(run, partial(nearly_all_equal, words), len(llr) * code.k // 8)


def soft(method):
    code, _, words = prepare()
    llr = Gaussian.from_ebn0(2.5, code.rate).transmit(words, 1)
    ours, theirs = {"method": method}, {"bp_method": "product_sum"}
    if method == "min-sum":
        ours["normalization"] = FACTOR
        theirs = {"bp_method": "minimum_sum", "ms_scaling_factor": FACTOR}
    decode = partial(code.repair_soft, llr, **ours)
    sides = {
        "eccore": Side(
            lambda: decode().codewords, partial(nearly_all_equal, words), FRAMES * code.k // 8
        )
    }
    if optional("ldpc"):
        side = partial(peer_side, code, words[:PEER_FRAMES], llr[:PEER_FRAMES], **theirs)
        sides |= {"ldpc": side(schedule="parallel"), "ldpc, serial": side(schedule="serial")}
    return sides


def encode():
    code, messages, _ = prepare()
    return {"eccore": Side(partial(code.encode, messages), code.check, messages.size // 8)}


def erasures():
    code, messages, words = prepare()
    received, lost = Erasure(0.35, 2).transmit(words, 1)
    erased = np.zeros(words.shape, bool)
    erased.put(lost, True)
    repair = partial(code.repair, received, erasures=erased)
    return {
        "eccore": Side(
            lambda: repair().codewords, partial(nearly_all_equal, words), messages.size // 8
        )
    }


def cases():
    name = "WiMAX (576,288)" if WIMAX.exists() else "regular (576,288)"
    yield Case(
        f"{name} min-sum, 2.5 dB", partial(soft, "min-sum"), {"ldpc": 50, "ldpc, serial": 50}
    )
    yield Case(f"{name} sum-product, 2.5 dB", partial(soft, "sum-product"))
    yield Case(f"{name} 35% erased", erasures)
    yield Case(f"{name} encode", encode)
