"""Binary BCH codes, whose fast decoder must agree with the general one on any bytes."""

import warnings

import numpy as np

from eccore import BCH, EccWarning, FormatError


def code_for(header):
    return BCH.for_message(
        (1 + header[0] % 64) * (8 if header[1] % 4 else 1),
        1 + header[2] % 60,
        bit_order="little" if header[1] & 4 else "big",
        parity_mask="erased" if header[1] & 8 else None,
    )


def seeds():
    headers = [bytes(h) for h in [(3, 1, 2, 0), (63, 5, 39, 0), (6, 0, 1, 9), (20, 13, 7, 40)]]
    return [header + code_for(header).encode(bytes(range(100))) for header in headers]


def run(data):
    # Arbitrary bytes may well look like whole words.
    with warnings.catch_warnings(action="ignore", category=EccWarning):
        compare_decoders(data)


def compare_decoders(data):
    header, body = data[:4].ljust(4, b"\0"), data[4:400]
    code = code_for(header)
    erasures = range(0, 8 * len(body), header[3]) if header[3] else None
    try:
        report = code.repair(body, erasures=erasures)
    except FormatError:
        return
    general = code.with_decoder(code.decoders[1 + header[3] % 2]).repair(body, erasures=erasures)
    assert report.codewords == general.codewords
    assert np.array_equal(report.errors, general.errors)
    assert np.array_equal(report.positions, general.positions)
    if report.ok:
        assert code.encode(report.data) == report.codewords
        assert code.decode(body, erasures=erasures) == report.data
