"""Intervals that allow for stopping at a count, and the cheapest code against a full search."""

import numpy as np
import pytest

import eccore
from eccore import channels
from eccore.simulate import cheapest_code, error_rates, failure_probability
from eccore.simulate._intervals import after_stopping
from tests.environment import peer


@pytest.mark.parametrize(
    ("errors", "trials"), [(1, 2), (3, 1000), (3, 4), (100, 10**12), (9000, 10**5)]
)
def test_the_interval_is_that_of_the_beta_law(errors, trials):
    beta = peer("scipy.stats").beta
    expected = (
        beta.ppf(0.025, errors, trials - errors + 1),
        beta.ppf(0.975, errors, trials - errors),
    )
    assert after_stopping(errors, trials, 0.95) == pytest.approx(expected, rel=1e-6)


@pytest.mark.slow
def test_runs_that_stop_at_three_errors_cover_the_truth():
    code, noise = eccore.ReedSolomon(15, 13), channels.Symmetric(0.015, 256)
    truth = failure_probability(code, noise)
    runs = [error_rates(code, noise, frame_errors=3, seed=seed) for seed in range(1000)]
    low, high = np.transpose([run.frame_interval() for run in runs])
    # Wilson's interval lies wholly above the truth in 8% of such runs.
    assert np.mean(low > truth) < 0.04
    assert np.mean(high < truth) < 0.04


def test_every_frame_wrong():
    rates = error_rates(eccore.ReedSolomon(15, 13), channels.BinarySymmetric(0.5), frame_errors=5)
    assert rates.frame_interval() == pytest.approx((0.025 ** (1 / 5), 1))


def test_counts_written_as_floats():
    code, noise = eccore.ReedSolomon(15, 13), channels.BinarySymmetric(0)
    assert error_rates(code, noise, max_frames=1e4, frame_errors=1e2).frames == 10_000
    with pytest.raises(TypeError, match="max_frames must be an integer"):
        error_rates(code, noise, max_frames=10.5)


@pytest.mark.parametrize(
    ("noise", "target", "size"),
    [
        (channels.Burst(1e-5, 0.01), 1e-6, 100),
        (channels.Burst(1e-4, 0.05), 1e-5, 40),
        (channels.Burst(1e-3, 0.2, q=256), 1e-4, 300),
        (channels.Symmetric(0.02, 256), 1e-9, 700),
        (channels.Erasure(0.3, 256), 1e-3, 190),
    ],
    ids=repr,
)
@pytest.mark.slow
def test_no_reed_solomon_code_is_cheaper(noise, target, size):
    best = cheapest_code(noise, target, data_bytes=size, family="reed-solomon")
    assert failure_probability(best, noise) <= target
    cost = best.encoded_size(size) - size
    for depth in range(1, min(cost, size + 1)):
        k = -(-size // depth)
        for parity in range(1, min(255 - k, (cost - 1) // depth) + 1):
            rival = eccore.ReedSolomon(k + parity, k, interleave=depth)
            assert failure_probability(rival, noise) > target, rival


def test_depth_can_save_parity():
    code = cheapest_code(channels.Burst(1e-5, 0.01), 1e-6, data_bytes=100)
    assert code.encoded_size(100) - 100 <= 264


def test_a_union_bound_from_a_dict():
    noise = channels.BinarySymmetric(0.001)
    bound = noise.union_bound({0: 1, 3: 7, 4: 7, 7: 1})
    assert bound == noise.union_bound([1, 0, 0, 7, 7, 0, 0, 1]) == pytest.approx(0.00188, abs=5e-6)
