import math
import sys
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from eccore import BCH, GF, ReedSolomon
from eccore.channels import BinarySymmetric, Burst, Discrete, Erasure, Gaussian, Symmetric
from eccore.codes import LDPC, ReedMuller
from eccore.simulate import (
    cheapest_code,
    error_rates,
    failure_probability,
    plot_bounds,
    plot_error_rates,
)
from tests.environment import peer

RS = ReedSolomon(40, 32)


@pytest.fixture
def _scipy():
    peer("scipy")


@pytest.mark.usefixtures("_scipy")
@pytest.mark.parametrize(
    ("code", "channel"),
    [
        (RS, BinarySymmetric(0.01)),
        (RS, Symmetric(0.08, 256)),
        (RS, Symmetric(0.04, 16)),
        (RS, Erasure(0.16, 256)),
        (RS, Erasure(0.02, 2)),
        (RS, Gaussian(0.43)),
        (RS, Burst(0.002, 0.03, good=0.002)),
        (ReedSolomon(40, 32, interleave=3), Symmetric(0.06, 256)),
        (ReedSolomon(30, 22, field=GF(1024)), BinarySymmetric(0.012)),
        (ReedSolomon(10, 5, field=GF(11)), Symmetric(0.15, 11)),
        (BCH(63, 45), BinarySymmetric(0.04)),
        (BCH(63, 45), Erasure(0.08, 2)),
        (BCH(63, 45), Burst(0.01, 0.2)),
    ],
    ids=repr,
)
def test_simulation_matches_the_exact_probability(code, channel):
    low, high = error_rates(code, channel, frame_errors=1500, seed=1).frame_interval(0.9999)
    assert low < failure_probability(code, channel) < high < 1.25 * low


@pytest.mark.usefixtures("_scipy")
def test_tiny_probabilities_are_accurate():
    p = 1 - (1 - Fraction(1, 10**7)) ** 8
    exact = sum(math.comb(40, e) * p**e * (1 - p) ** (40 - e) for e in range(5, 41))
    for channel in (BinarySymmetric(1e-7), Burst(0.1, 0.2, good=1e-7, bad=1e-7)):
        assert failure_probability(RS, channel) / exact == pytest.approx(1)
    assert [failure_probability(RS, BinarySymmetric(p)) for p in (0, 1)] == [0, 1]


def test_interleaving_bound_on_bursts():
    code, channel = ReedSolomon(40, 32, interleave=4), Burst(0.002, 0.1, q=256)
    low, high = error_rates(code, channel, frame_errors=500, seed=1).frame_interval(0.999)
    assert low < failure_probability(code, channel) < 4 * high


def test_same_seed_same_result_on_any_threads():
    channel = Symmetric(0.04, 256)
    first = error_rates(RS, channel)
    assert first.frame_errors == 100
    for threads in (1, 2, 5):
        assert error_rates(RS, channel, seed=first.seed, threads=threads) == first
    one, two = (error_rates(RS, channel, seed=np.random.default_rng(seed)) for seed in (1, 2))
    assert one == error_rates(RS, channel, seed=np.random.default_rng(1))
    assert (one.frames, one.bit_errors) != (two.frames, two.bit_errors)


def test_counts():
    clean = error_rates(RS, BinarySymmetric(0), max_frames=1000)
    assert (clean.frames, clean.bits, clean.frame_errors, clean.bit_errors) == (1000, 256_000, 0, 0)
    assert (
        clean.frame_interval()
        == clean.bit_interval()
        == pytest.approx((0, 3.8415 / 1003.8415), rel=1e-4)
    )
    # The all-ones word is in this code, so inverting every bit goes unseen.
    inverted = error_rates(BCH(15, 7), BinarySymmetric(1), frame_errors=None, max_frames=300)
    assert (inverted.undetected_errors, inverted.bit_errors, inverted.bit_error_rate) == (
        300,
        2100,
        1,
    )
    lost = error_rates(RS, Erasure(1, 256), frame_errors=7)
    assert (lost.frames, lost.undetected_errors, lost.frame_interval()[1]) == (7, 0, 1)


@pytest.mark.slow
def test_intervals_cover_the_true_rates():
    # Exact rates of the (7,4) code, by decoding every error pattern.
    code, p = BCH(7, 4), 0.08
    patterns = np.array(list(product((0, 1), repeat=7)))
    chance = np.where(patterns, p, 1 - p).prod(axis=1)
    wrong = code.decode(patterns)
    runs = [
        error_rates(code, BinarySymmetric(p), frame_errors=30, seed=seed) for seed in range(300)
    ]
    for truth, intervals in (
        (chance @ wrong.any(axis=1), [run.frame_interval(0.9) for run in runs]),
        (chance @ wrong.mean(axis=1), [run.bit_interval(0.9) for run in runs]),
    ):
        assert 0.84 < np.mean([low < truth < high for low, high in intervals]) < 0.96


def test_soft_information_is_used_unless_declined():
    code = LDPC.regular(240, 3, 6)

    def wrong(channel, **options):
        return error_rates(
            code, channel, frame_errors=None, max_frames=200, seed=1, **options
        ).frame_errors

    noise = Gaussian.from_ebn0(3, 0.5)
    assert wrong(noise) < 10 < 50 < wrong(noise, soft=False)
    assert wrong(noise, decoding={"iterations": 1}) > 100
    assert wrong(Discrete([[0.7, 0.3, 0], [0, 0.3, 0.7]])) < 5
    assert wrong(Erasure(0.2, 8)) < 5 < 190 < wrong(Erasure(0.7, 8))


def test_a_code_whose_family_alone_decodes_softly_gets_signs():
    code, channel = ReedMuller(2, 5), Gaussian(0.8)
    assert error_rates(code, channel, seed=1) == error_rates(code, channel, seed=1, soft=False)


def test_exact_probabilities_on_a_matrix_channel():
    code, mixed = BCH(15, 7), Discrete([[0.85, 0.1, 0.05], [0.05, 0.1, 0.85]])
    expected = sum(
        math.comb(15, f) * math.comb(15 - f, e) * 0.1**f * 0.05**e * 0.85 ** (15 - f - e)
        for f in range(16)
        for e in range(16 - f)
        if 2 * e + f > 4
    )
    assert failure_probability(code, mixed) == pytest.approx(expected, rel=1e-9)
    for other in (code, ReedSolomon(15, 5, field=GF(16), interleave=2)):
        low, high = error_rates(other, mixed, frame_errors=2000, seed=1).frame_interval(0.999)
        assert low < failure_probability(other, mixed) < high
    for channel in (Erasure(0.1, 2), Erasure(1, 2), BinarySymmetric(0.01)):
        as_matrix = failure_probability(code, Discrete(channel.transition_matrix))
        assert as_matrix == pytest.approx(failure_probability(code, channel))
    z_channel = Discrete([[1, 0], [0.1, 0.9]])
    worst = failure_probability(code, z_channel)
    assert worst == pytest.approx(failure_probability(code, BinarySymmetric(0.1)))
    assert error_rates(code, z_channel, seed=1).frame_error_rate < worst
    assert failure_probability(cheapest_code(mixed, 1e-6, data_bytes=2), mixed) <= 1e-6


def test_a_matrix_channel_passes_on_its_erasures():
    code, channel = ReedSolomon(10, 5, field=GF(11)), Erasure(0.4, 11)
    low, high = error_rates(code, Discrete(channel.transition_matrix), seed=1).frame_interval(0.999)
    assert low < sum(math.comb(10, e) * 0.4**e * 0.6 ** (10 - e) for e in range(6, 11)) < high


def test_progress_bar(capsys):
    error_rates(RS, BinarySymmetric(0.01), progress=True)
    assert "%|" in capsys.readouterr().err


@pytest.mark.usefixtures("_scipy")
@pytest.mark.parametrize(
    "channel", [BinarySymmetric(1e-3), Erasure(0.004, 2), Burst(1e-5, 0.1)], ids=repr
)
def test_cheapest_code_matches_a_search(channel):
    def first(codes):
        return next(code for code in codes if failure_probability(code, channel) <= 1e-9)

    rs = first(ReedSolomon(n, 64) for n in range(65, 256))
    bch = first(BCH.for_message(512, t) for t in range(1, 100))
    assert cheapest_code(channel, 1e-9, data_bytes=64, family="reed-solomon") == rs
    assert cheapest_code(channel, 1e-9, data_bytes=64, family="bch") == bch
    assert cheapest_code(channel, 1e-9, data_bytes=64) == min(
        rs, bch, key=lambda c: c.encoded_size(64)
    )


@pytest.mark.usefixtures("_scipy")
def test_cheapest_code_interleaves_long_data_and_knows_its_limits():
    channel = Symmetric(0.01, 256)
    code = cheapest_code(channel, 1e-12, data_bytes=4096)
    assert failure_probability(code, channel) <= 1e-12
    assert code.decode(code.encode(bytes(4096))) == bytes(4096)
    with pytest.raises(ValueError, match="no Reed-Solomon or BCH code"):
        cheapest_code(BinarySymmetric(0.3), 1e-9, data_bytes=512)


def test_refusals():
    with pytest.raises(ValueError, match=r"GF\(256\) cannot be sent on a channel with q=3"):
        error_rates(RS, Symmetric(0.1, 3))
    with pytest.raises(TypeError, match="BinarySymmetric"):
        error_rates(RS, 0.1)
    with pytest.raises(ValueError, match="use error_rates"):
        failure_probability(BCH(15, 7), Symmetric(0.1, 256))


def test_a_missing_extra_is_named(monkeypatch):
    for name in ("scipy.special", "matplotlib.pyplot"):
        monkeypatch.setitem(sys.modules, name, None)
    for call in (plot_bounds, lambda: failure_probability(RS, BinarySymmetric(0.1))):
        with pytest.raises(ImportError, match=r"eccore-codec\[analysis\]"):
            call()


def test_plots_hold_the_data():
    left, right = peer("matplotlib.figure").Figure().subplots(2)
    measured = {
        p: error_rates(RS, BinarySymmetric(p), max_frames=500, seed=1) for p in (0.02, 0.0001, 0.01)
    }
    plot_error_rates({"measured": measured, "exact": {0.0001: 1e-300, 0.02: 0.5}}, ax=left)
    curve, arrows, exact, _ = left.lines
    assert curve.get_xydata().tolist() == [[p, measured[p].frame_error_rate] for p in (0.01, 0.02)]
    assert arrows.get_xydata().tolist() == [[0.0001, measured[0.0001].frame_interval()[1]]]
    assert exact.get_linestyle() == "--"
    assert left.get_ylim()[0] > 1e-6
    assert plot_bounds(49, ax=right).lines[-1].get_label() == "Tsfasman-Vladut-Zink"
