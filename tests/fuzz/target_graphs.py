"""The decoders of LDPC and cycle codes, on graphs, words and ratios made of the input."""

import numpy as np

from eccore.codes import LDPC, CycleCode


def seeds():
    rng = np.random.default_rng(0)
    return [bytes([n, m, 0, 0]) + rng.bytes(900) for n, m in [(5, 2), (30, 14), (47, 40), (40, 5)]]


def run(data):
    header, body = data[:4].ljust(4, b"\0"), np.frombuffer(data[4:2000] or b"\0", np.uint8)
    n, m = 2 + header[0] % 48, 1 + header[1] % 48
    frames = 1 + header[2] % 70
    noise = np.resize(body[::-1], (frames, n))
    ldpc = LDPC(np.resize(body, (m, n)) < 24 + header[3] // 2)
    cycle = CycleCode(np.resize(body, (n, 2)) % min(m, n))
    for code in (ldpc, cycle):
        for decoder in code.decoders if code.k else ():
            received, erased = (noise & 15) == 0, noise >= 200
            check(code, code.with_decoder(decoder).repair(received, erasures=erased), received)
    llr = np.resize(body, (frames, 4 * n)).view(np.float32)
    llr = np.where(np.isnan(llr), np.float32(np.inf), llr)
    for method in ldpc.decoders:
        check(ldpc, ldpc.repair_soft(llr, method=method, iterations=5), llr < 0)


def check(code, report, received):
    failed = report.errors < 0
    assert not (report.codewords[~failed] @ code.check_matrix.T % 2).any()
    assert np.array_equal((report.codewords != received).sum(axis=1), np.maximum(report.errors, 0))
