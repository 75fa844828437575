"""Wide symbols on every backend, and the fields of odd characteristic, against the definition."""

import numpy as np
import pytest

from benchmarks.damage import damage
from eccore import GF, ReedSolomon
from tests.codes.algebraic.reed_solomon.test_kernels import assert_repaired, pairs_within_capacity
from tests.codes.algebraic.reed_solomon_fields.reference import symbols, syndromes

pytestmark = pytest.mark.usefixtures("backend")

# n, k, order, first root, root step
SHAPES = [
    (511, 505, 2**9, 510, 1),
    (544, 514, 2**10, 0, 1),
    (341, 338, 2**10, 5, 3),
    (2, 1, 2**10, 0, 1),
    (70, 37, 2**11, 1, 2046),
    (1100, 1091, 2**12, 1, 1),
    (40, 38, 2**13, 8000, 77),
    (65, 33, 2**14, 1, 1),
    (33, 29, 2**15, 0, 2),
    (150, 133, 2**16, 65534, 65534),
    (6, 2, 7, 1, 1),
    (80, 71, 3**4, 3, 7),
    (2, 1, 3, 0, 1),
    (250, 239, 251, 3, 7),
    (112, 96, 929, 1, 1),
    (300, 293, 8191, 0, 1),
    (45, 36, 8209, 2, 1),
    (50, 40, 65537, 9, 3),
    (30, 23, 2**31 - 1, 2**31 - 5, 2**31 - 3),
]


def build(n, k, order, first_root=0, root_step=1, interleave=1):
    roots = {"first_root": first_root, "root_step": root_step}
    return ReedSolomon(n, k, field=GF(order), interleave=interleave, **roots)


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_encoding_and_syndromes(rng, shape):
    code = build(*shape)
    for count, length in [(9, code.k), (17, 1), (1, 2), (8, 3), (7, 4), (2, 5)]:
        messages = symbols(rng, code, (count, min(length, code.k)))
        words = code.encode(messages)
        assert np.array_equal(words[:, : messages.shape[1]], messages)
        assert np.array_equal(words[:, messages.shape[1] :], code.parity(messages))
        assert code.check(words)
        noisy = np.vstack(
            [words, damage(rng, code, words[:1], 1)[0], symbols(rng, code, words.shape)]
        )
        expected = syndromes(code, noisy)
        assert not expected[:count].any()
        assert np.array_equal(code.syndromes(noisy), expected)
        assert not code.check(noisy[: count + 1])


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_every_pair_within_capacity(rng, shape):
    code = build(*shape)
    errors, erasures = pairs_within_capacity(code.n - code.k)
    for length in {code.k, 1}:
        sent = code.encode(symbols(rng, code, (len(errors), length)))
        received, erased = damage(rng, code, sent, errors, erasures)
        assert_repaired(code.repair(received, erasures=erased), received, sent)
        assert np.array_equal(code.decode(received, erasures=erased), sent[:, :length])


@pytest.mark.parametrize(
    ("n", "k", "order"),
    [(700, 100, 2**10), (3000, 2990, 2**16), (700, 399, 1409), (200, 59, 2**31 - 1)],
)
def test_more_points_than_one_pass_evaluates(rng, n, k, order):
    code = build(n, k, order, 3, 2)
    erasures = np.array([0, (n - k) // 2, n - k])
    sent = code.encode(symbols(rng, code, (3, k)))
    received, erased = damage(rng, code, sent, (n - k - erasures) // 2, erasures)
    assert np.array_equal(code.syndromes(received), syndromes(code, received))
    assert_repaired(code.repair(received, erasures=erased), received, sent)


@pytest.mark.parametrize(
    ("n", "k", "order", "length"),
    [(511, 507, 512, 507), (511, 506, 512, 200), (511, 509, 512, 60), (28, 24, 29, 12)],
)
def test_beyond_capacity_only_true_codewords_in_reach_are_returned(rng, n, k, order, length):
    code, count = build(n, k, order, 1), 300
    erasures = rng.integers(0, n - k + 3, count)
    received, erased = damage(rng, code, symbols(rng, code, (count, length + n - k)), 0, erasures)
    report = code.repair(received, erasures=erased)
    changed, ok = report.codewords != received, report.errors >= 0
    assert 0 < ok.sum() < count
    assert not changed[~ok].any()
    assert not syndromes(code, report.codewords[ok]).any()
    assert (2 * (changed & ~erased).sum(axis=1) + erasures <= n - k)[ok].all()
    other = code.with_decoder("euclid").repair(received, erasures=erased)
    assert np.array_equal(other.errors, report.errors)


@pytest.mark.parametrize("p", [2887, 8191, 8209, 65521, 2**23 - 15, 2**23 + 9, 2**31 - 1])
def test_sums_of_the_largest_symbols_stay_exact(rng, p):
    """Each prime is at an end of the range of one form of the matrices."""
    code = build(600, 583, p)
    sent = code.encode(np.full((2, 583), p - 1, code.field.dtype))
    assert not syndromes(code, sent).any()
    received, _ = damage(rng, code, sent, 8)
    assert_repaired(code.repair(received), received, sent)


@pytest.mark.parametrize("p", [251, 4093, 4099, 2**26 - 5, 2**26 + 15, 2**31 - 1])
def test_the_solver_stays_exact_and_agrees_with_euclid(rng, p):
    """Each prime is at an end of the range of one floating-point form."""
    code = build(120, 72, p, 1)
    errors, erasures = rng.integers(0, 27, 60), rng.integers(0, 2, 60) * rng.integers(0, 30, 60)
    sent = code.encode(symbols(rng, code, (60, 72)))
    received, erased = damage(rng, code, sent, errors, erasures)
    report, in_reach = code.repair(received, erasures=erased), 2 * errors + erasures <= 48
    assert 0 < in_reach.sum() < 60
    assert np.array_equal(report.codewords[in_reach], sent[in_reach])
    other = code.with_decoder("euclid").repair(received, erasures=erased)
    assert np.array_equal(other.errors, report.errors)


@pytest.mark.parametrize("order", [1024, 929])
def test_max_errors_and_too_many_erasures(rng, order):
    code = build(40, 30, order)
    sent = code.encode(symbols(rng, code, (9, 30)))
    received, erased = damage(rng, code, sent, 3, 2)
    assert_repaired(code.repair(received, erasures=erased, max_errors=3), received, sent)
    assert len(code.repair(received, erasures=erased, max_errors=2).failed) == 9
    assert code.repair(sent, erasures=range(30, 40)).ok
    assert code.repair(sent, erasures=range(29, 40)).failed == [0]
    assert len(code.repair(sent, erasures=np.ones(sent.shape, bool)).failed) == 9


@pytest.mark.parametrize("depth", [2, 3, 11])
@pytest.mark.parametrize("order", [4096, 25, 23, 65537])
def test_interleaving(rng, depth, order):
    plain, code = build(20, 14, order), build(20, 14, order, interleave=depth)
    for width in (1, depth + 1, 5 * depth, 14 * depth - 1, 14 * depth):
        data = symbols(rng, code, (3, width))
        missing = 14 * depth - width
        padded = np.pad(data, ((0, 0), (missing, 0))).reshape(3, 14, depth)
        words = plain.encode(padded.swapaxes(1, 2).reshape(-1, 14))
        sent = words.reshape(3, depth, 20).swapaxes(1, 2).reshape(3, -1)[:, missing:]
        assert np.array_equal(code.encode(data), sent)
        assert code.check(sent)
        # A burst of two errors, then one of two erasures, in every codeword.
        received, erased = sent.copy(), np.zeros(sent.shape, bool)
        start = rng.integers(sent.shape[1] - 4 * depth + 1)
        burst = received[:, start : start + 4 * depth]
        burst[:] = code.field.add(burst, rng.integers(1, order, burst.shape))
        erased[:, start + 2 * depth : start + 4 * depth] = True
        report = code.repair(received, erasures=erased)
        assert np.array_equal(report.codewords, sent)
        assert report.errors.tolist() == [4] * 3 * depth
        assert code.syndromes(received).any(axis=1).all()
