import gc
import os
import signal
import zlib

import numpy as np
import pytest

import eccore
from eccore._formats.shards import format
from eccore._support.backend import using_backend

ALL_BACKENDS = ["portable", "avx2", "avx512", "avx2-gfni", "avx512-gfni", "neon"]


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests marked slow")
    parser.addoption(
        "--backends",
        help="run the kernel tests on just these backends (comma-separated), which must exist",
    )


def pytest_configure(config):
    # Matplotlib reads this when any test first imports it, and must open no window.
    os.environ["MPLBACKEND"] = "Agg"
    # A shell's background job ignores Ctrl-C, and the tests that send one would never end.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The tests differ greatly in length, so workers that run dry should take from the others.
    if getattr(config.option, "dist", None) == "load":
        config.option.dist = "worksteal"


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """The collected tests live to the end, so the garbage collector need not scan them."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.collect()
        gc.freeze()
        gc.enable()


def pytest_generate_tests(metafunc):
    if "backend" in metafunc.fixturenames:
        chosen = metafunc.config.getoption("--backends")
        names = chosen.split(",") if chosen else ALL_BACKENDS
        cases = [pytest.param(name, marks=pytest.mark.kernels) for name in names]
        metafunc.parametrize("backend", cases, indirect=True)


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not item.config.getoption("--slow"):
        pytest.skip("slow; run with --slow")


@pytest.fixture
def backend(request):
    """Run the test once for each backend. Build codes and fields inside the test."""
    if request.param not in eccore.backends() and not request.config.getoption("--backends"):
        pytest.skip(f"this CPU or build lacks {request.param}")
    with using_backend(request.param):
        yield request.param


@pytest.fixture
def rng(request):
    """A generator seeded by the test's name."""
    return np.random.default_rng(zlib.crc32(request.node.name.encode()))


@pytest.fixture
def small_chunks(monkeypatch):
    """Give little data many stripes in self-describing shards."""
    monkeypatch.setattr(format, "CHUNK_SIZE", 16)
