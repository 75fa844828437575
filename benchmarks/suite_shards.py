"""Erasure-coded shards. Speeds count the bytes of the data shards."""

from functools import partial

import numpy as np

import eccore
from benchmarks import isal
from benchmarks.harness import Case, Side
from benchmarks.suites import optional

SIZES = {"64 KiB": 1 << 16, "1 MiB": 1 << 20}


def aligned_rows(count, size):
    """Every row starts a cache line, which suits both sides."""
    memory = np.zeros(count * size + 64, np.uint8)
    return memory[-memory.ctypes.data % 64 :][: count * size].reshape(count, size)


def stripe(k, m, size):
    code, shards = eccore.ErasureCode(k, m), aligned_rows(k + m, size)
    shards[:k] = np.frombuffer(np.random.default_rng(0).bytes(k * size), np.uint8).reshape(k, size)
    code.encode(shards[:k], out=shards[k:])
    return code, shards


def filling(run, out, expected, size):
    """Both sides write to the same memory, so it is wiped after each check."""

    def is_right(_):
        right = np.array_equal(out, expected)
        out[:] = 0
        return right

    return Side(run, is_right, size)


def isal_runs(matrix, sources, out):
    """ISA-L may use AVX-512 where we do not, so its AVX2 kernels run too."""
    runs = {"ISA-L": isal.product(matrix, sources, out)}
    if eccore.backend() == "avx2" and hasattr(isal.library(), "ec_init_tables_base"):
        runs["ISA-L's AVX2"] = isal.product(matrix, sources, out, only_avx2=True)
    return runs


def encoding(k, m, size):
    code, shards = stripe(k, m, size)
    data, out = shards[:k], aligned_rows(m, size)
    runs = {"eccore": lambda: code.encode(data, out=out)}
    if isal.library():
        runs |= isal_runs(isal.cauchy_matrix(k, m)[k:], data, out)
    return {name: filling(run, out, shards[k:], data.size) for name, run in runs.items()}


def rebuilding(k, m, size, lost):
    code, shards = stripe(k, m, size)
    left, wanted = [None] * lost + list(shards[lost:]), range(lost)
    out = aligned_rows(lost, size)
    runs = {"eccore": lambda: code.reconstruct(left, wanted=wanted, out=out)}
    if isal.library():
        matrix = isal.inverse(isal.cauchy_matrix(k, m)[lost : lost + k])[:lost]
        runs |= isal_runs(matrix, shards[lost : lost + k], out)
    return {name: filling(run, out, shards[:lost], k * size) for name, run in runs.items()}


def beside_zfec(size, use_out):
    code = eccore.ErasureCode(10, 4, matrix="zfec")
    data = [row.tobytes() for row in stripe(10, 4, size)[1][:10]]
    parity = code.encode(data)
    out = [bytearray(size) for _ in parity] if use_out else None
    runs = {"eccore": lambda: code.encode(data, out=out)}
    if zfec := optional("zfec"):
        runs["zfec"] = partial(zfec.Encoder(10, 14).encode, data, [10, 11, 12, 13])
    return {name: Side(run, lambda got: got == parity, 10 * size) for name, run in runs.items()}


def splitters():
    """Each library's split and join. pyeclib runs as it does by default, without checksums."""
    yield "eccore", eccore.ErasureCode(10, 4).split, eccore.join
    if pyeclib := optional("pyeclib.ec_iface"):
        driver = pyeclib.ECDriver(k=10, m=4, ec_type="isa_l_rs_cauchy")
        yield "pyeclib", driver.encode, driver.decode


def splitting(size):
    data = np.random.default_rng(0).bytes(10 * size)
    return {
        name: Side(partial(split, data), lambda got, join=join: join(got[4:]) == data, len(data))
        for name, split, join in splitters()
    }


def joining(size, lost):
    data = np.random.default_rng(0).bytes(10 * size)
    return {
        name: Side(partial(join, split(data)[lost:]), data.__eq__, len(data))
        for name, split, join in splitters()
    }


def locating(size, corrupt):
    code, shards = stripe(10, 4, size)
    shards[:corrupt] = np.random.default_rng(1).integers(256, size=(corrupt, size))
    return {"eccore": Side(partial(code.locate, shards), list(range(corrupt)).__eq__, 10 * size)}


def cases():
    for label, size in SIZES.items():
        for k, m in [(10, 4), (6, 3), (223, 32)]:
            shape = f"{k}+{m} × {label}"
            yield Case(f"encode {shape}, out=", partial(encoding, k, m, size), {"ISA-L": 1})
            for lost in sorted({min(m, 4), m}):
                sides = partial(rebuilding, k, m, size, lost)
                yield Case(f"rebuild {lost} of {shape}, out=", sides, {"ISA-L": 1})
        shape = f"10+4 × {label}"
        yield Case(f"zfec's matrix, {shape}, out=", partial(beside_zfec, size, True), {"zfec": 50})
        yield Case(f"zfec's matrix, {shape}, new bytes", partial(beside_zfec, size, False))
        yield Case(f"split {shape}", partial(splitting, size), {"pyeclib": 1})
        for lost in (0, 4):
            yield Case(f"join {shape}, {lost} lost", partial(joining, size, lost), {"pyeclib": 1})
    for corrupt in (0, 3):
        yield Case(f"locate {corrupt} in 10+4 × 1 MiB", partial(locating, 1 << 20, corrupt))
