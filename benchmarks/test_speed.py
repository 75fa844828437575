"""Our side of every case under pytest-benchmark: `pytest benchmarks`."""

import pytest

from benchmarks import suites
from benchmarks.harness import checked_run


@pytest.mark.parametrize(
    ("suite", "case"),
    [
        pytest.param(suite, case, id=f"{suite}: {case.name}")
        for suite in suites.NAMES
        for case in suites.cases(suite)
    ],
)
def test_speed(benchmark, suite, case):
    name, side = next(iter(case.sides().items()))
    checked_run(name, side)
    benchmark.group = suite
    benchmark.extra_info["payload_bytes"] = side.size
    if side.reset:
        benchmark.pedantic(side.run, setup=lambda: side.reset() and None, rounds=5)
    else:
        benchmark(side.run)
