"""Threads, buffers that change, memory that runs out, Ctrl-C, leaks and very large inputs."""

import contextlib
import os
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import eccore
from eccore import codes, standards
from tests.environment import run_python

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc or sets a Linux limit")
unsanitized = pytest.mark.skipif(
    "asan" in os.environ.get("LD_PRELOAD", ""), reason="AddressSanitizer manages memory its own way"
)

MEMORY = """
def memory(kind):
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) * 1024 for line in status if line.startswith(kind))
"""


def run_with_memory(source):
    return run_python(MEMORY + textwrap.dedent(source), OPENBLAS_NUM_THREADS="1")


@pytest.mark.parametrize(
    "build",
    [
        eccore.ReedSolomon,
        lambda: eccore.ReedSolomon(40, 30).with_decoder("euclid"),
        lambda: eccore.BCH.for_message(512, 4),
        lambda: standards.ccsds(interleave=4),
        lambda: codes.Secded(64),
        lambda: codes.Golay(24),
    ],
    ids=["rs", "euclid", "bch", "ccsds", "secded", "golay"],
)
def test_one_codec_shared_by_many_threads(build):
    shared, alone, start = build(), build(), threading.Barrier(8)

    def work(seed):
        rng = np.random.default_rng(seed)
        start.wait()  # so that whatever is built on first use is asked for by all at once
        for size in (3, 300, 60_000) * 3:
            data = rng.bytes(size)
            received = np.frombuffer(shared.encode(data), np.uint8).copy()
            received[::301] ^= 0x80
            assert shared.decode(received.data) == data
        return data, shared.encode(data)

    with ThreadPoolExecutor(8) as pool:
        for data, coded in pool.map(work, range(8)):
            assert coded == alone.encode(data)


@pytest.mark.parametrize("size", [1 << 20, 1 << 23])
@pytest.mark.parametrize(
    "call",
    [
        eccore.ReedSolomon().encode,
        eccore.BCH.for_message(4096, 8).encode,
        eccore.ErasureCode(4, 2).split,
        eccore.encode,
    ],
    ids=["rs", "bch", "shards", "container"],
)
def test_a_buffer_cannot_be_resized_during_a_call(call, size):
    """Also shows that the GIL is released: otherwise the other thread could not meet the call."""
    data, refused, done = bytearray(size), threading.Event(), threading.Event()
    expected = [call(bytes(size)), call(b"")]

    def resize():
        while not done.wait(0.0001):
            try:
                data.clear() if data else data.extend(bytes(size))
            except BufferError:
                refused.set()

    other = threading.Thread(target=resize)
    other.start()
    try:
        for _ in range(100_000):
            assert call(data) in expected
            if refused.is_set():
                break
    finally:
        done.set()
        other.join()
    assert refused.is_set()


def test_input_that_changes_during_a_call_is_safe(rng):
    code = eccore.ReedSolomon(15, 9, field=eccore.GF(16))
    received, done = np.zeros(15 * 20_000, np.uint8), threading.Event()
    noise = [rng.integers(0, limit, received.size, np.uint8) for limit in (16, 256, 16, 16)]

    def scribble():
        while not done.is_set():
            for values in noise:
                received[:] = values

    other = threading.Thread(target=scribble)
    other.start()
    try:
        for _ in range(10):
            with contextlib.suppress(ValueError):  # a value outside the field was seen in time
                assert code.repair(received).errors.max() <= code.t
    finally:
        done.set()
        other.join()


@linux_only
@unsanitized
def test_running_out_of_memory_is_a_memory_error():
    run_with_memory("""
        import resource, eccore
        rs, data = eccore.ReedSolomon(), bytes(200 << 20)
        shards, bch = eccore.ErasureCode(4, 2), eccore.BCH.for_message(4096, 8)
        eccore.decode(eccore.encode(b"warm"))
        resource.setrlimit(resource.RLIMIT_AS, (memory("VmSize") + (50 << 20), -1))
        for call in (rs.encode, rs.decode, rs.repair, bch.encode, shards.split, eccore.encode):
            try:
                call(data)
            except MemoryError:
                continue
            raise AssertionError(call)
        assert rs.decode(rs.encode(b"still works")) == b"still works"
    """)


@pytest.mark.skipif(sys.platform == "win32", reason="uses an interval timer")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_stops_a_long_call(threads):
    """The output's last block is never reached, and no thread goes on writing."""
    run_python(f"""
        import signal, threading, numpy as np, eccore
        rs = eccore.ReedSolomon(255, 5)
        noise = np.random.default_rng(0).integers(0, 256, 255, np.uint8)
        received, out = np.broadcast_to(noise, (4_000_000, 255)), np.zeros((4_000_000, 5), np.uint8)
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.2)
        try:
            rs.decode(received, out=out, threads={threads})
        except KeyboardInterrupt:
            assert not out[-1].any() and threading.active_count() == 1
        else:
            raise AssertionError("the call ended by itself")
    """)


@linux_only
@unsanitized
@pytest.mark.slow
def test_a_million_calls_leak_nothing():
    run_with_memory("""
        import contextlib, sys, eccore
        rs, bch = eccore.ReedSolomon(), eccore.BCH.for_message(256, 4)
        shards = eccore.ErasureCode(3, 2)
        data = bytes(range(200))
        word, batch = b"??" + rs.encode(data)[2:], b"??" + rs.encode(data * 10)[2:]
        sector, pieces, blob = bch.encode(data[:32]), shards.split(data), eccore.encode(data)

        def round_of_calls():
            for _ in range(125):
                rs.encode(data), rs.decode(word), rs.decode(batch), bch.decode(sector)
            rs.repair(word, erasures=[0]).positions, rs.syndromes(word), bch.repair(sector)
            eccore.join(pieces[2:]), shards.split(data), eccore.decode(blob), eccore.encode(data)
            eccore.ReedSolomon(30, 20), eccore.ReedSolomon(30, 20, field=eccore.GF(1024))
            with contextlib.suppress(eccore.EccError):
                rs.decode(data)

        for _ in range(200):
            round_of_calls()
        before, references = memory("VmRSS"), sys.getrefcount(word)
        for _ in range(2000):
            round_of_calls()
        assert memory("VmRSS") - before < 1 << 20, memory("VmRSS") - before
        assert sys.getrefcount(word) == references
    """)


@linux_only
@unsanitized
@pytest.mark.slow
def test_extra_memory_does_not_grow_with_the_input():
    run_with_memory("""
        import numpy as np, eccore
        rs, words = eccore.ReedSolomon(), 400_000
        data, coded = np.ones(223 * words, np.uint16), np.ones(255 * words, np.uint8)
        decoded = np.ones(223 * words, np.uint8)
        before = memory("VmRSS")
        rs.encode(data, out=coded)
        coded[::255] = 0
        rs.decode(coded, out=decoded, erasures=[5, len(coded) - 1], threads=2)

        class Zeros:
            left = 255 * words
            def read(self, size):
                size = min(size, self.left)
                self.left -= size
                return bytes(size)
            def write(self, data):
                return len(data)

        rs.encode_stream(Zeros(), Zeros()), rs.decode_stream(Zeros(), Zeros())
        assert decoded.min() == decoded.max() == 1
        assert memory("VmHWM") - before < 24 << 20, memory("VmHWM") - before
    """)


@unsanitized
@pytest.mark.slow
def test_buffers_over_4_gib():
    """Needs about 10 GB of memory."""
    rs, size = eccore.ReedSolomon(), (1 << 32) + 1000
    data = np.zeros(size, np.uint8)
    data[-1000:] = np.arange(1000) % 251
    coded = rs.encode(data, threads=2)
    start = (size - 1000) // 223
    assert coded[start * 255 :].tobytes() == rs.encode(data[start * 223 :].tobytes())
    coded[-100:-70] ^= 0xFF
    data[-1000:] = 0
    rs.decode(coded, erasures=range(len(coded) - 100, len(coded) - 70), out=data, threads=2)
    assert np.array_equal(data[-1000:], np.arange(1000) % 251)
    assert not data[:-1000].any()


def test_import_is_light():
    loaded = run_python("import sys, eccore; eccore.ReedSolomon(); print(*sys.modules)").split()
    assert not {"eccore.codes", "scipy", "matplotlib", "tqdm", "xxhash"} & set(loaded)
