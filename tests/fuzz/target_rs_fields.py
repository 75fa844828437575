"""Reed-Solomon beyond GF(256), the symbol packers and the reedsolo interface."""

import numpy as np

from eccore import GF, FormatError, ReedSolomon, bytes_to_symbols, symbols_to_bytes
from eccore.compat.reedsolo import ReedSolomonError, RSCodec

ORDERS = (512, 1024, 4096, 32768, 65536, 929, 81, 2**31 - 1)


def code_for(header):
    field, parity = GF(ORDERS[header[0] % len(ORDERS)]), 1 + header[1] % 40
    n = min(parity + 1 + header[2], field.order - 1)
    return ReedSolomon(
        n, n - parity, field=field, first_root=header[3], interleave=1 + header[4] % 3
    )


def seeds():
    found = []
    for index in range(len(ORDERS)):
        header = bytes([index, 5 + 4 * index, 20, index, index, 3])
        code = code_for(header)
        width = (code.field.order - 1).bit_length()
        found.append(header + symbols_to_bytes(code.encode(np.arange(50)), width))
    return [*found, bytes([0, 5, 20, 0, 0, 1]) + RSCodec(6, 27).encode(bytes(range(50)))]


def run(data):
    header, body = data[:6].ljust(6, b"\0"), data[6:2000]
    check_code(code_for(header), body, header[5])
    check_compat(RSCodec(1 + header[1] % 40, 2 + header[1] % 40 + header[2] % 200), body, header[5])


def check_code(code, body, spacing):
    width = (code.field.order - 1).bit_length()
    symbols = bytes_to_symbols(body, width)
    assert symbols_to_bytes(symbols, width, size=len(body)) == body
    received = (symbols[: 8 * len(body) // width].astype(np.int64) % code.field.order).reshape(-1)
    erased = np.arange(received.size) % (spacing + 1) == 1
    try:
        report = code.repair(received, erasures=erased)
    except FormatError:
        return
    other = code.with_decoder("euclid").repair(received, erasures=erased)
    assert np.array_equal(report.codewords, other.codewords)
    assert np.array_equal(report.errors, other.errors)
    assert not code.syndromes(report.codewords)[report.errors >= 0].any()
    if report.ok:
        assert np.array_equal(code.encode(report.data), report.codewords)


def check_compat(codec, body, spacing):
    erased = range(1, len(body), spacing + 1)
    try:
        message, codewords, positions = codec.decode(body, erase_pos=erased)
    except ReedSolomonError:
        return
    assert codec.encode(message) == codewords
    errors = sum(
        a != b for i, (a, b) in enumerate(zip(body, codewords, strict=True)) if i not in erased
    )
    assert len(positions) == len(erased) + errors
    assert 2 * errors + len(erased) <= len(codewords) - len(message)
