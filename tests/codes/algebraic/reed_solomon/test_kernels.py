"""Every backend against the plain reference."""

import numpy as np
import pytest

from benchmarks.damage import damage_rows, random_mask
from eccore import GF, ReedSolomon
from tests.codes.algebraic.reed_solomon.reference import Reference

pytestmark = pytest.mark.usefixtures("backend")

# n, k, order, poly, generator, first root, root step
SHAPES = [
    (255, 223, 256, 0x11D, 2, 0, 1),
    (255, 223, 256, 0x187, 2, 112, 11),
    (255, 239, 256, 0x11B, 3, 254, 1),
    (204, 188, 256, 0x12D, 2, 1, 254),
    (255, 250, 256, 0x11D, 4, 7, 2),
    (85, 40, 256, 0x11D, 2, 5, 3),
    (26, 16, 256, 0x11D, 2, 0, 1),
    (2, 1, 256, 0x11D, 2, 0, 1),
    (127, 107, 128, 0x83, 2, 1, 1),
    (15, 9, 16, 0x13, 2, 1, 1),
    (3, 1, 4, 7, 2, 0, 1),
]
EXTREMES = [(255, 127, 256, 0x11D, 2, 0, 1), (255, 1, 256, 0x11D, 2, 3, 1)]


def build(n, k, order, poly, generator, first_root, root_step):
    field = GF(order, poly, generator)
    return ReedSolomon(n, k, field=field, first_root=first_root, root_step=root_step)


def codewords(rng, code, count, length):
    messages = rng.integers(0, code.field.order, (count, length), np.uint8)
    return Reference(code).encode(messages)


def assert_repaired(report, received, sent):
    assert np.array_equal(report.codewords, sent)
    assert np.array_equal(report.data, sent[:, : report.data.shape[1]])
    assert np.array_equal(report.errors, (received != sent).sum(axis=1))
    assert np.array_equal(report.positions, np.flatnonzero(received != sent))


def pairs_within_capacity(roots):
    return np.array([(e, s) for s in range(roots + 1) for e in range((roots - s) // 2 + 1)]).T


@pytest.mark.parametrize("shape", SHAPES + EXTREMES, ids=str)
def test_encoding_and_syndromes(rng, shape):
    code = build(*shape)
    for count, length in [(1, code.k), (67, code.k), (67, (code.k + 1) // 2), (3, 1)]:
        words = codewords(rng, code, count, length)
        assert np.array_equal(code.encode(words[:, :length]), words)
        assert code.check(words)
        words[-1, rng.integers(words.shape[1])] ^= 1
        assert not code.check(words)
        noise = rng.integers(0, code.field.order, words.shape, np.uint8)
        assert np.array_equal(code.syndromes(noise), Reference(code).syndromes(noise))


@pytest.mark.parametrize("shape", SHAPES, ids=str)
def test_every_pair_within_capacity(rng, shape):
    code = build(*shape)
    errors, erasures = pairs_within_capacity(code.n - code.k)
    for length in {code.k, (code.k + 1) // 2, 1}:
        # In order, neighbouring lanes are alike; shuffled, they are not.
        order = rng.permutation(len(errors)) if length < code.k else slice(None)
        sent = codewords(rng, code, len(errors), length)
        received, erased = damage_rows(rng, code.field.order, sent, errors[order], erasures[order])
        assert_repaired(code.repair(received, erasures=erased), received, sent)


@pytest.mark.parametrize("shape", [SHAPES[1], SHAPES[6], SHAPES[9]], ids=str)
def test_every_pair_one_word_a_call(rng, shape):
    code = build(*shape)
    errors, erasures = pairs_within_capacity(code.n - code.k)
    sent = codewords(rng, code, len(errors), code.k - 3)
    received, erased = damage_rows(rng, code.field.order, sent, errors, erasures)
    for word, mask, expected in zip(received, erased, sent, strict=True):
        positions = np.flatnonzero(mask).tolist()
        assert code.decode(word.tobytes(), erasures=positions) == expected[: code.k - 3].tobytes()


@pytest.mark.parametrize("shape", EXTREMES, ids=str)
@pytest.mark.parametrize("count", [1, 66])
def test_low_rates_at_capacity(rng, shape, count):
    code = build(*shape)
    roots = code.n - code.k
    erasures = np.linspace(0, roots, count).astype(int)
    sent = codewords(rng, code, count, code.k)
    received, erased = damage_rows(rng, 256, sent, (roots - erasures) // 2, erasures)
    assert_repaired(code.repair(received, erasures=erased), received, sent)


@pytest.mark.parametrize("share", [0.01, 0.2, 0.6, 0.95])
def test_damaged_words_among_clean_ones(rng, share):
    code = ReedSolomon(60, 48)
    sent = codewords(rng, code, 500, 48)
    erasures = rng.integers(0, 5, 500) * (rng.random(500) < share)
    errors = rng.integers(1, 5, 500) * (rng.random(500) < share)
    received, erased = damage_rows(rng, 256, sent, errors, erasures)
    assert_repaired(code.repair(received, erasures=erased), received, sent)


@pytest.mark.parametrize(
    ("n", "k", "length"), [(255, 251, 251), (255, 251, 100), (255, 253, 9), (255, 223, 223)]
)
def test_beyond_capacity(rng, n, k, length):
    """A block fails untouched, or becomes a codeword of the shortened code within the radius."""
    code = ReedSolomon(n, k)
    roots, count = n - k, 600
    erasures = rng.integers(0, roots + 3, count) * (rng.random(count) < 0.6)
    errors = np.maximum(roots - erasures + 2, 0) // 2 + rng.integers(0, 2, count)
    received, erased = damage_rows(rng, 256, codewords(rng, code, count, length), errors, erasures)
    received[::3] = rng.integers(0, 256, received[::3].shape)
    report = code.repair(received, erasures=erased)
    changed, ok = report.codewords != received, report.errors >= 0
    assert 0 < ok.sum() < count
    assert not changed[~ok].any()
    assert not Reference(code).syndromes(report.codewords[ok]).any()
    assert (2 * (changed & ~erased).sum(axis=1) + erasures <= roots)[ok].all()
    assert np.array_equal(changed.sum(axis=1)[ok], report.errors[ok])
    assert np.array_equal(report.data, report.codewords[:, :length])
    for i in range(0, count, 7):
        assert code.repair(received[i], erasures=erased[i]).errors[0] == report.errors[i]


@pytest.mark.parametrize("shape", [SHAPES[1], SHAPES[3], SHAPES[6]], ids=str)
@pytest.mark.parametrize(("errors", "erasures"), [(1, 0), (0, 1), (2, 0), (0, 3), (1, 2)])
def test_little_damage_in_every_word(rng, shape, errors, erasures):
    code = build(*shape)
    sent = codewords(rng, code, 140, code.k - 2)
    received, erased = damage_rows(rng, 256, sent, errors, erasures)
    assert_repaired(code.repair(received, erasures=erased), received, sent)


@pytest.mark.parametrize("length", [223, 190, 97, 31, 2])
def test_each_count_of_damage_in_whole_groups(rng, length):
    """The largest count in a group, and the length, decide how its error values are found."""
    code = build(*SHAPES[1])
    sent = codewords(rng, code, 64, length)
    for errors, erasures in [(e, 0) for e in range(17)] + [(e % 2, e) for e in range(1, 33)]:
        received, erased = damage_rows(rng, 256, sent, min(errors, (32 - erasures) // 2), erasures)
        assert_repaired(code.repair(received, erasures=erased), received, sent)


@pytest.mark.parametrize("shape", [SHAPES[1], SHAPES[5], SHAPES[6], SHAPES[9]], ids=str)
def test_words_that_share_their_erasures(rng, shape):
    """Runs of words have one pattern each. A few words have an error too, or one erasure more."""
    code = build(*shape)
    roots, order = code.n - code.k, code.field.order
    sent = codewords(rng, code, 4 * 150, code.k - 1)
    erased = random_mask(rng, (4, sent.shape[1]), [roots, 1, roots - 3, roots - 3]).repeat(150, 0)
    wrong = erased.copy()
    wrong[440, np.flatnonzero(~erased[440])[0]] = True
    erased[590, np.flatnonzero(~erased[590])[-1]] = wrong[590, -1] = True
    received = sent ^ wrong * rng.integers(0, order, sent.shape, np.uint8)
    received[440] = sent[440] ^ wrong[440]
    assert_repaired(code.repair(received, erasures=erased), received, sent)
    one_pattern = np.broadcast_to(erased[0], (150, sent.shape[1]))
    assert np.array_equal(code.decode(received[:150], erasures=one_pattern), sent[:150, :-roots])


@pytest.mark.parametrize("count", [1, 70])
def test_never_corrects_inside_the_padding(rng, count):
    code = ReedSolomon(255, 223)
    messages = rng.integers(0, 256, (count, 223), np.uint8)
    messages[:, :23] = 0
    messages[np.arange(count), rng.integers(0, 23, count)] = 1
    report = code.repair(Reference(code).encode(messages)[:, 23:])
    assert report.failed == list(range(count))


@pytest.mark.parametrize("count", [1, 70])
def test_too_many_erasures_fail_even_a_clean_word(rng, count):
    code = ReedSolomon(20, 16)
    sent = codewords(rng, code, count, 16)
    assert code.repair(sent, erasures=[0, 1, 2, 3]).ok
    assert code.repair(sent, erasures=[0, 1, 2, 3, 19]).failed == [0]
    assert len(code.repair(sent, erasures=np.ones(sent.shape, bool)).failed) == count


@pytest.mark.parametrize("count", [1, 70])
def test_max_errors(rng, count):
    code = ReedSolomon(40, 30)
    sent = codewords(rng, code, count, 30)
    received, erased = damage_rows(rng, 256, sent, 3, 2)
    assert_repaired(code.repair(received, erasures=erased, max_errors=3), received, sent)
    assert len(code.repair(received, erasures=erased, max_errors=2).failed) == count


@pytest.mark.parametrize("roots", [2, 15, 16, 17, 33])
def test_counts_lengths_and_alignments_around_vector_boundaries(rng, roots):
    code = ReedSolomon(255, 255 - roots)
    sizes = [1, 2, 3, 4, 7, 8, 15, 16, 17, 31, 32, 33, 63, 64, 65, 127, 128, 129]
    for offset, (count, length) in enumerate(zip(sizes, rng.permutation(sizes), strict=True)):
        sent = codewords(rng, code, count, length)
        guarded = np.full(sent.size + 200, 0xA5, np.uint8)
        out = guarded[64 + offset :][: sent.size]
        code.encode(sent[:, :length].copy(), out=out)
        assert np.array_equal(out, sent.reshape(-1))
        out[:] = damage_rows(rng, 256, sent, code.t)[0].reshape(-1)
        assert np.array_equal(code.decode(out.reshape(sent.shape)), sent[:, :length])
        out[:] = 0xA5
        assert (guarded == 0xA5).all()


@pytest.mark.parametrize("depth", [1, 2, 3, 5, 15, 16, 17, 31, 32, 33, 64, 65, 200])
@pytest.mark.parametrize(("n", "k"), [(255, 223), (12, 8)])
def test_interleaving(rng, depth, n, k):
    code = ReedSolomon(n, k, interleave=depth)
    whole = k * depth * (1 + 70 // depth)
    for size in {1, depth + 1, whole, whole + 2 * depth, whole + 3 * depth // 2 + 1}:
        data = rng.integers(0, 256, size, np.uint8)
        sent, owner = Reference(code).encode_flat(data)
        assert code.encode(data.tobytes()) == sent.tobytes()
        assert code.check(sent)
        # Two erasures and t - 1 errors in each codeword.
        shuffled = rng.permutation(len(sent))
        grouped = shuffled[owner[shuffled].argsort(kind="stable")]
        starts = np.searchsorted(owner[grouped], np.arange(owner.max() + 1))
        hit = grouped[starts[:, None] + np.arange(code.t + 1)]
        received = sent.copy()
        received[hit] ^= rng.integers(1, 256, hit.shape, np.uint8)
        report = code.repair(received, erasures=hit[:, :2].reshape(-1))
        assert np.array_equal(report.codewords, sent)
        assert np.array_equal(report.data, data)
        assert report.errors.tolist() == [code.t + 1] * len(hit)
        assert np.array_equal(report.positions, np.sort(hit, axis=None))
        received = sent.copy()
        received[hit[-1, 0]] ^= 1
        assert code.decode(received.tobytes()) == data.tobytes()
        assert np.flatnonzero(code.syndromes(received).any(axis=1)).tolist() == [len(hit) - 1]


def test_a_burst_of_erasures_in_an_interleaved_frame(rng):
    code = ReedSolomon(255, 223, interleave=150)
    data = rng.bytes(223 * 150)
    received = bytearray(code.encode(data))
    received[1000 : 1000 + 32 * 150] = rng.bytes(32 * 150)
    assert code.decode(received, erasures=range(1000, 1000 + 32 * 150)) == data
    assert code.repair(received, erasures=range(1000, 1001 + 32 * 150)).failed == [1000 % 150]
