from itertools import combinations

import numpy as np
import pytest

from benchmarks import isal
from eccore import ErasureCode, UncorrectableError
from eccore._codes.erasure import matrices
from tests.codes.erasure import reference
from tests.codes.erasure.reference import MATRICES, stripe
from tests.environment import absent, peer

SHAPES = [(1, 1), (1, 255), (255, 1), (6, 3), (10, 4), (17, 5), (128, 128), (223, 32)]


def without(shards, lost):
    return [None if index in lost else shard for index, shard in enumerate(shards)]


@pytest.mark.parametrize(
    ("matrix", "parity"),
    [("cauchy", "a10c e182"), ("backblaze", "69ea 6bdc"), ("zfec", "2573 733c")],
)
def test_known_parity(matrix, parity):
    found = ErasureCode(4, 2, matrix=matrix).encode([b"ab", b"cd", b"ef", b"gh"])
    assert found == [bytes.fromhex(shard) for shard in parity.split()]


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(("k", "m"), SHAPES)
def test_matrix_equals_its_definition(matrix, k, m):
    found = ErasureCode(k, m, matrix=matrix).encode(np.eye(k, dtype=np.uint8))
    assert np.array_equal(found, reference.parity_matrix(matrix, k, m))


@pytest.mark.parametrize(("k", "m"), SHAPES)
def test_equals_isal(k, m, rng):
    if not isal.library():
        absent("ISA-L")
    data = rng.integers(256, size=(k, 333), dtype=np.uint8)
    parity = np.empty((m, 333), np.uint8)
    isal.product(isal.cauchy_matrix(k, m)[k:], data, parity)()
    assert np.array_equal(ErasureCode(k, m).encode(data), parity)


@pytest.mark.parametrize(("k", "m"), SHAPES)
def test_equals_zfec(k, m, rng):
    data = [rng.bytes(333) for _ in range(k)]
    shards = peer("zfec").Encoder(k, k + m).encode(data)
    code = ErasureCode(k, m, matrix="zfec")
    assert code.encode(data) == shards[k:]
    assert code.reconstruct(without(shards, range(m))) == shards


@pytest.mark.parametrize(("k", "m"), [(1, 1), (3, 2), (6, 3), (10, 4), (17, 7), (35, 9), (2, 35)])
def test_kernel_around_every_boundary(backend, k, m, rng):
    code = ErasureCode(k, m)
    for size in (
        0,
        1,
        15,
        16,
        17,
        31,
        32,
        33,
        63,
        64,
        65,
        127,
        128,
        129,
        255,
        256,
        257,
        4096,
        4357,
    ):
        shards = stripe(rng, k, m, size)
        padded = np.full((k + m, size + 7), 0xA5, np.uint8)
        view = padded[:, size % 5 :][:, :size]
        view[:k] = shards[:k]
        code.encode(view[:k], out=view[k:])
        assert np.array_equal(view, shards)
        new = rng.bytes(size)
        code.update(view[k:], k - 1, view[k - 1], new)
        view[k - 1] = np.frombuffer(new, np.uint8)
        assert np.array_equal(view[k:], reference.parity("cauchy", m, view[:k]))
        assert code.check(view)
        view[:] = 0xA5
        assert (padded == 0xA5).all()


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    ("k", "m"),
    [(1, 3), (2, 2), (3, 5), (4, 2), (6, 3), pytest.param(10, 4, marks=pytest.mark.slow)],
)
def test_every_loss_pattern(matrix, k, m, rng):
    code = ErasureCode(k, m, matrix=matrix)
    shards = [row.tobytes() for row in stripe(rng, k, m, 9, matrix)]
    for count in range(m + 1):
        for lost in combinations(range(k + m), count):
            assert code.reconstruct(without(shards, lost)) == shards
    for lost in combinations(range(k + m), m + 1):
        with pytest.raises(UncorrectableError, match=f"it takes {k}") as caught:
            code.reconstruct(without(shards, lost))
        assert caught.value.failed == list(lost)
    assert matrices.product.cache_info().currsize <= 256


@pytest.mark.parametrize("matrix", MATRICES)
def test_survivors_that_defeat_a_plain_vandermonde_matrix(matrix, rng):
    shards = stripe(rng, 10, 10, 20, matrix)
    left = without(shards, set(range(20)) - {0, 1, 2, 3, 4, 6, 7, 10, 12, 15})
    assert np.array_equal(ErasureCode(10, 10, matrix=matrix).reconstruct(left), shards)


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(("k", "m"), SHAPES)
def test_wanted_shards_in_any_order(matrix, k, m, rng):
    shards = stripe(rng, k, m, 40, matrix)
    left = without(shards, set(rng.permutation(k + m)[:m]))
    code = ErasureCode(k, m, matrix=matrix)
    for count in (1, (k + m) // 2, k + m):
        wanted = rng.permutation(k + m)[:count]
        assert np.array_equal(code.reconstruct(left, wanted=wanted), shards[wanted])
    assert code.reconstruct(left, wanted=[]) == []


@pytest.mark.parametrize("threads", [1, 3])
def test_long_shards_are_done_in_pieces(threads, rng):
    short = stripe(rng, 10, 4, 1009)
    shards, code = np.tile(short, 1000), ErasureCode(10, 4)
    assert np.array_equal(code.encode(shards[:10], threads=threads), shards[10:])
    assert np.array_equal(code.reconstruct(without(shards, [0, 5, 11, 13])), shards)


@pytest.mark.parametrize("matrix", MATRICES)
@pytest.mark.parametrize(
    "form", [np.array, lambda p: list(map(bytes, p)), lambda p: tuple(map(bytearray, p))]
)
def test_update_equals_encoding_again(matrix, form, rng):
    code, shards = ErasureCode(5, 3, matrix=matrix), stripe(rng, 5, 3, 70, matrix)
    data, parity = shards[:5], form(shards[5:])
    for index in range(5):
        new = rng.integers(256, size=70, dtype=np.uint8)
        assert code.update(parity, index, data[index], new) is parity
        data[index] = new
        assert list(map(bytes, parity)) == list(map(bytes, reference.parity(matrix, 3, data)))


def test_update_replaces_bytes_and_does_not_write_into_them():
    code = ErasureCode(1, 1)
    parity = code.encode([b"a"])
    before = parity[0]
    code.update(parity, 0, b"a", b"b")
    assert (before[0], parity[0][0]) == (97, 98)


def test_check_sees_any_one_byte(rng):
    code, shards = ErasureCode(3, 2), stripe(rng, 3, 2, 70_000)
    assert code.check(shards) is True
    assert code.check(without(shards, [4])) is False
    for index in range(5):
        for offset in (0, 4095, 4096, 65_535, 65_536, 69_999):
            shards[index, offset] ^= 1
            assert code.check(shards) is False
            shards[index, offset] ^= 1
