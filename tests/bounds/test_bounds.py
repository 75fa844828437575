import math
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from eccore import bounds
from eccore.bounds._simplex import maximize_sum
from tests.environment import peer

UPPER = [bounds.singleton, bounds.hamming, bounds.plotkin, bounds.linear_programming]
# (n, d, q, size) of codes that exist: Hamming, Golay, Nordstrom-Robinson, Best, Hadamard, MDS.
CODES = [
    (7, 3, 2, 16), (23, 7, 2, 4096), (24, 8, 2, 4096), (16, 6, 2, 256), (10, 4, 2, 40),
    (11, 6, 2, 12), (12, 6, 2, 24), (9, 5, 2, 6), (11, 5, 3, 729), (6, 4, 4, 64), (8, 3, 4, 1024),
    (7, 5, 8, 512), (5, 5, 3, 3), (1, 1, 2, 2), (6, 1, 3, 729),
]  # fmt: skip


def krawtchouk_by_definition(s, x, n, q):
    terms = (math.comb(x, j) * math.comb(n - x, s - j) * (q - 1) ** (s - j) for j in range(s + 1))
    return sum((-1) ** j * term for j, term in enumerate(terms))


@pytest.mark.parametrize(("n", "q"), [(1, 2), (7, 2), (5, 3), (4, 4)])
def test_ball_volume_counts_words(n, q):
    weights = np.count_nonzero(list(product(range(q), repeat=n)), axis=1)
    for radius in range(n + 2):
        assert bounds.ball_volume(n, radius, q) == (weights <= radius).sum()


@pytest.mark.parametrize(("n", "d", "q", "size"), CODES)
def test_no_code_passes_an_upper_bound(n, d, q, size):
    for bound in UPPER:
        assert isinstance(bound(n, d, q), int | Fraction)
        assert bound(n, d, q) >= size
    assert bounds.linear_programming(n, d, q) <= bounds.hamming(n, d, q)


@pytest.mark.parametrize(("n", "q"), [(8, 2), (5, 3)])
def test_a_greedy_code_reaches_gilbert_varshamov(n, q):
    for d in range(1, n + 1):
        left, size = np.array(list(product(range(q), repeat=n))), 0
        while len(left):
            left, size = left[(left != left[0]).sum(axis=1) >= d], size + 1
        assert bounds.gilbert_varshamov(n, d, q) <= size <= min(bound(n, d, q) for bound in UPPER)


def test_codes_that_meet_bounds():
    assert bounds.hamming(11, 5, 3) == 729
    assert bounds.singleton(255, 33, 256) == 256**223
    assert [bounds.plotkin(*a) for a in [(11, 6), (12, 6), (9, 5), (13, 9, 3)]] == [12, 24, 6, 27]
    assert bounds.griesmer_length(5, 16) == 31
    assert bounds.griesmer_length(5, 6, 3) == 11
    assert bounds.griesmer_length(10**12, 1) == 10**12
    assert bounds.gilbert_varshamov(7, 3) == Fraction(128, 29)
    assert bounds.linear_programming(24, 8) == 4096


def test_johnson_radius_is_just_below_the_formula():
    for n, q in product(range(1, 40), (2, 3, 16, None)):
        mean = n * (1 - 1 / q) if q else n
        for d in range(1, n + 1):
            radius = bounds.johnson_radius(n, d, q)
            assert radius >= (d - 1) // 2
            if d < mean - 1e-9:
                assert radius == math.ceil(mean - math.sqrt(mean * (mean - d)) - 1e-9) - 1


@pytest.mark.parametrize(("n", "q"), [(8, 4), (13, 2), (5, 7)])
def test_krawtchouk(n, q):
    for s, x in product(range(n + 1), repeat=2):
        assert bounds.krawtchouk(s, x, n, q) == krawtchouk_by_definition(s, x, n, q)


def test_linear_program_matches_scipy_while_floats_suffice():
    optimize = peer("scipy.optimize")
    for n, q in [(13, 2), (14, 2), (9, 3), (8, 4)]:
        k = np.array(
            [[krawtchouk_by_definition(s, x, n, q) for x in range(n + 1)] for s in range(n + 1)]
        )
        for d in range(1, n + 1):
            best = optimize.linprog(-np.ones(n + 1 - d), -k[:, d:], k[:, 0])
            assert bounds.linear_programming(n, d, q) == pytest.approx(1 - best.fun)


@pytest.mark.slow
def test_long_linear_programs_with_known_optima():
    assert bounds.linear_programming(100, 2) == 2**99
    assert bounds.linear_programming(100, 50) == 200  # a Hadamard matrix of order 100
    assert bounds.linear_programming(127, 3) == 2**120
    assert bounds.linear_programming(100, 4) == Fraction(2**99, 100)  # Best and Brouwer
    assert bounds.linear_programming(40, 3, 3) == 3**36


@pytest.mark.slow
def test_length_100_without_the_even_weight_shortcut():
    k = [[bounds.krawtchouk(s, x, 100) for x in range(101)] for s in range(1, 101)]
    sizes = [math.comb(100, i) for i in range(21, 101)] + [math.isqrt(row[0] << 100) for row in k]
    whole = maximize_sum([[-a for a in row[21:]] for row in k], [row[0] for row in k], sizes)
    assert bounds.linear_programming(100, 21) == 1 + sum(whole)


@pytest.mark.parametrize("q", [2, 3, 16])
def test_asymptotic_curves_are_the_limits(q):
    n, d = 4000, 800
    for name in ("singleton", "hamming", "plotkin", "gilbert-varshamov"):
        size = int(getattr(bounds, name.replace("-", "_"))(n, d, q))
        assert bounds.asymptotic_rate(name, d / n, q) == pytest.approx(
            math.log(size, q) / n, abs=4e-3
        )
    delta = np.linspace(0, 1, 101)
    reached = bounds.asymptotic_rate("gilbert-varshamov", delta, q)
    for name in ("singleton", "hamming", "plotkin", "mrrw"):
        assert (bounds.asymptotic_rate(name, delta, q) >= reached - 1e-12).all()


def test_mrrw():
    x = 0.5 - math.sqrt(0.2 * 0.8)
    expected = -x * math.log2(x) - (1 - x) * math.log2(1 - x)
    assert bounds.asymptotic_rate("mrrw", [0, 0.2, 0.5, 0.9]) == pytest.approx([1, expected, 0, 0])


def test_curves_pass_gilbert_varshamov_from_49():
    delta = np.linspace(0, 1, 1001)
    for q in (4, 9, 16, 25, 49, 64, 81):
        curves = bounds.asymptotic_rate("tsfasman-vladut-zink", delta, q)
        assert (curves > bounds.asymptotic_rate("gilbert-varshamov", delta, q)).any() == (q >= 49)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bounds.hamming(5, 6), "d must be from 1 to 5"),
        (lambda: bounds.singleton(5, 2, 1), "q must be at least 2"),
        (lambda: bounds.singleton(10**12, 2), "limit"),
        (lambda: bounds.ball_volume(10**6, 10**5), "limit"),
        (lambda: bounds.linear_programming(1000, 10), "up to 256"),
        (lambda: bounds.asymptotic_rate("hamming", [0.1, 3]), "got 3"),
        (lambda: bounds.asymptotic_rate("gv", 0.1), "gilbert-varshamov"),
        (lambda: bounds.asymptotic_rate("tsfasman-vladut-zink", 0.1, 36), "square of a prime"),
        (lambda: bounds.asymptotic_rate("tsfasman-vladut-zink", 0.1, 2), "square of a prime"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()
