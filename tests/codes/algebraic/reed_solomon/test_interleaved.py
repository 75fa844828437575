from itertools import combinations, product
from math import prod, sqrt

import numpy as np
import pytest

from eccore import BCH, GF, ReedSolomon, standards
from eccore.codes import GeneralizedReedSolomon, repair_interleaved

CODES = {
    "default": lambda: ReedSolomon(255, 223),
    "other roots": lambda: ReedSolomon(60, 40, field=GF(256, 0x187), first_root=112, root_step=11),
    "dual basis": standards.ccsds,
    "wide": lambda: ReedSolomon(544, 514, field=GF(1024)),
    "prime": lambda: ReedSolomon(40, 20, field=GF(929), first_root=1),
    "points": lambda: GeneralizedReedSolomon(range(30), 10, field=GF(2**31 - 1)),
    "multipliers": lambda: GeneralizedReedSolomon(
        range(40), 17, field=GF(3**6), multipliers=range(1, 41), systematic=True
    ),
}


def transmit(code, rng, count, positions):
    """Messages, codewords, and those with a uniform nonzero error vector at each position."""
    messages = rng.integers(code.field.order, size=(count, code.k))
    sent = code.encode(messages)
    errors = np.zeros((count, code.n), np.int64)
    for position in positions:
        while not errors[:, position].any():
            errors[:, position] = rng.integers(code.field.order, size=count)
    return messages, sent, code.field.add(sent, errors)


@pytest.mark.parametrize("name", CODES)
@pytest.mark.parametrize("count", [1, 2, 5, 40])
@pytest.mark.parametrize("erased", [0, 3])
def test_reaches_its_radius_and_no_further(name, count, erased, rng):
    code = CODES[name]()
    radius = (code.n - code.k - erased) * count // (count + 1)
    # Position 0 holds the point zero, where there is one.
    order = [0, *(1 + rng.permutation(code.n - 1))]
    for errors in (0, 1, radius):
        erasures = order[errors : errors + erased]
        messages, sent, received = transmit(code, rng, count, order[: errors + erased])
        report = repair_interleaved(code, received, erasures=erasures)
        assert np.array_equal(report.data, messages)
        assert np.array_equal(report.codewords, sent)
        assert np.array_equal(report.positions, np.flatnonzero(sent != received))
    received = transmit(code, rng, count, order[: radius + 1 + erased])[2]
    report = repair_interleaved(code, received, erasures=order[:erased])
    assert report.failed == list(range(count))
    assert np.array_equal(report.codewords, received)


def test_equal_errors_gain_nothing_and_lose_nothing(rng):
    code = ReedSolomon(255, 223)
    sent = transmit(code, rng, 8, [])[1]
    assert np.array_equal(repair_interleaved(code, sent ^ (np.arange(255) < 16)).codewords, sent)
    assert not repair_interleaved(code, sent ^ (np.arange(255) < 17)).ok


def test_a_success_is_the_only_nearest_pair_of_codewords(rng):
    code = GeneralizedReedSolomon(range(7), 1, field=GF(7), multipliers=[1, 2, 3, 4, 5, 6, 1])
    pairs = np.array(list(product(code.encode(np.arange(7)[:, None]), repeat=2)))
    outcomes = set()
    for errors in range(8):
        for positions in combinations(range(7), errors):
            received = transmit(code, rng, 2, positions)[2]
            distances = (pairs != received).any(axis=1).sum(axis=1)
            report = repair_interleaved(code, received)
            outcomes.add((distances.min(), report.ok))
            if report.ok:
                assert np.array_equal([report.codewords], pairs[distances == distances.min()])
            else:
                assert distances.min() > code.t
    assert {(4, True), (4, False), (5, False)} <= outcomes


def failure_rate(code, rng, count, errors, trials):
    failures = 0
    for _ in range(trials):
        _, sent, received = transmit(code, rng, count, rng.permutation(code.n)[:errors])
        failures += not np.array_equal(repair_interleaved(code, received).codewords, sent)
    return failures / trials


def margin(rate, trials):
    """Four standard deviations."""
    return 4 * sqrt(rate * (1 - rate) / trials)


@pytest.mark.slow
def test_failure_rate_with_one_check_to_spare_is_that_of_dependent_errors(rng):
    q, count, errors, trials = 8, 3, 3, 1000
    exact = 1 - prod((q**count - q**i) / (q**count - 1) for i in range(errors))
    measured = failure_rate(ReedSolomon(7, 3, field=GF(q)), rng, count, errors, trials)
    assert 0 < exact - margin(exact, trials) < measured < exact + margin(exact, trials)


@pytest.mark.parametrize(
    ("q", "k", "count", "errors", "trials"),
    [
        pytest.param(16, 9, 2, 4, 2000, marks=pytest.mark.slow),
        pytest.param(16, 3, 3, 9, 2000, marks=pytest.mark.slow),
        pytest.param(8, 2, 2, 3, 4000, marks=pytest.mark.slow),
    ],
)
def test_failure_rate_meets_the_bound(q, k, count, errors, trials, rng):
    code = ReedSolomon(q - 1, k, field=GF(q))
    surplus = count * (code.n - k - errors) - errors
    bound = ((q**count - 1 / q) / (q**count - 1)) ** errors / (q**surplus * (q - 1))
    measured = failure_rate(code, rng, count, errors, trials)
    assert measured < bound + margin(bound, trials)
    # The bound is nearly met, so a test that saw no failures would be at fault.
    assert measured > bound / 2 - margin(bound / 2, trials)


@pytest.mark.parametrize("size", [223 * 5, 223 * 10, 100])
def test_a_burst_in_interleaved_frames_of_bytes(size, rng):
    code, data = ReedSolomon(255, 223, interleave=5), rng.bytes(size)
    received = bytearray(code.encode(data))
    received[20:160] = rng.bytes(140)
    assert not code.repair(received).ok
    assert not repair_interleaved(code, received).ok
    assert repair_interleaved(code, received, erasures=range(20, 90, 4)).data == data


def test_shortened_rows_and_flat_blocks(rng):
    code = ReedSolomon(20, 11)
    for messages in (rng.integers(256, size=(4, 5)), rng.integers(256, size=44)):
        received = code.encode(messages)
        received.reshape(4, -1)[:, 2:9] = rng.integers(256, size=(4, 7))
        assert np.array_equal(repair_interleaved(code, received).data, messages)


def test_errors_that_first_show_in_a_late_word():
    code, received = ReedSolomon(7, 3), np.zeros((10_000, 7), np.uint8)
    received[[0, 5000, 9999], [6, 0, 3]] = 1
    assert not repair_interleaved(code, received).codewords.any()


def test_erasures_alone(rng):
    code = ReedSolomon(10, 6)
    messages, _, received = transmit(code, rng, 3, range(4))
    assert np.array_equal(
        repair_interleaved(code, received, erasures=[0, 11, 22, 3]).data, messages
    )
    assert repair_interleaved(code, received, erasures=range(5)).failed == [0, 1, 2]


def test_empty_input():
    assert repair_interleaved(ReedSolomon(), b"").data == b""


@pytest.mark.parametrize(
    ("code", "received", "error", "message"),
    [
        (lambda: BCH(15, 7), b"", TypeError, "got BCH"),
        (lambda: GeneralizedReedSolomon([0, 1], 1), b"", ValueError, "use code.repair"),
        (lambda: ReedSolomon(1023, 500, field=GF(1024)), [], ValueError, "limited to"),
        (lambda: ReedSolomon(10, 6), bytes(18), ValueError, "shorter than others"),
        (lambda: ReedSolomon(10, 6, interleave=2), bytes(13), ValueError, "shorter than others"),
    ],
)
def test_bad_arguments(code, received, error, message):
    with pytest.raises(error, match=message):
        repair_interleaved(code(), received)
