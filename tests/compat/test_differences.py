"""Where eccore.compat.reedsolo departs from reedsolo on purpose."""

import pickle
from array import array
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from eccore.compat import reedsolo
from eccore.compat.reedsolo import ReedSolomonError, RSCodec


def test_damage_past_the_bound_is_refused():
    received = bytes.fromhex("0000006c6f23776f726c64453c174e")
    with pytest.raises(ReedSolomonError):
        RSCodec(4).decode(received, erase_pos=[0, 1, 2])
    for correct in (reedsolo.rs_correct_msg, reedsolo.rs_correct_msg_nofsynd):
        with pytest.raises(ReedSolomonError):
            correct(received, 4, erase_pos=[0, 1, 2])
    for syndromes in ([1, 0, 0, 0], [0, 0, 0, 1]):
        with pytest.raises(ReedSolomonError):
            reedsolo.rs_find_error_locator(syndromes, 4)


def test_codecs_never_disturb_each_other():
    codec = RSCodec(10)
    word = b"hello world" + bytes.fromhex("ed2554c4fdfd89f3a8aa")

    def work(c_exp):
        RSCodec(2, c_exp=c_exp).encode([1])
        reedsolo.init_tables(0x11B, 3)
        return codec.check(word), codec.encode(word[:11]), codec.decode(b"j" + word[1:])

    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(work, [4, 12, 9, 6] * 5))
    assert results == [([True], word, (word[:11], word, b"\0"))] * 20


def test_erasures_may_repeat_and_be_any_iterable():
    word = bytes.fromhex("61626359173d13")
    for erase_pos in ([1, 1], np.array([1, 1]), iter([1]), b"\1"):
        assert RSCodec(4).decode(word, erase_pos=erase_pos)[::2] == (b"abc", b"\1")
    assert reedsolo.rs_correct_msg(word, 4, erase_pos=(2, 1, 2))[2] == [2, 1]


def test_arrays_are_values():
    for values in (np.array([1, 2, 3]), array("i", [1, 2, 3]), np.array([1, 0, 2, 0, 3])[::2]):
        assert RSCodec(4).encode(values).hex() == "0102038bf38ef6"
    for values in (bytearray(b"ab"), b"ab", "ab", memoryview(b"ab")):
        assert RSCodec(2, c_exp=12).encode(values) == array("i", [97, 98, 385, 386])


@pytest.mark.parametrize("nsym", [2, 6])
def test_another_nsym_survives_the_round_trip(rng, nsym):
    codec, data = RSCodec(4, nsize=10), rng.bytes(50)
    assert codec.encode(data, nsym) == RSCodec(nsym, nsize=10).encode(data)
    assert codec.decode(codec.encode(data, nsym), nsym)[0] == data


def test_a_megabyte_and_results_that_can_grow(rng):
    codec, data = RSCodec(10), rng.bytes(1_000_000)
    word = codec.encode(data)
    damaged = word.copy()
    damaged[-1] ^= 1
    for received, positions in [(word, []), (damaged, [len(word) % 255 - 1])]:
        results = codec.decode(received)
        assert results == (data, word, bytes(positions))
        for result in results:
            result.append(0)  # fails while a view of it is alive


def test_no_parity_keeps_the_data():
    assert RSCodec(0).decode(RSCodec(0).encode(b"ab")) == (b"ab", b"ab", b"")
    assert reedsolo.rs_correct_msg(b"ab", 0) == (b"ab", b"", [])


def test_a_last_block_without_data():
    codec = RSCodec(4, nsize=10)
    assert codec.check(bytes(14)) == [True, False]
    assert codec.check(bytes(3)) == [False]
    with pytest.raises(ReedSolomonError, match="cut short"):
        codec.decode(bytes(14))


def test_arithmetic_with_zeros_and_odd_divisors():
    assert (reedsolo.gf_pow(0, 3), reedsolo.gf_pow(0, 0), reedsolo.rwh_primes1(2)) == (0, 1, [])
    with pytest.raises(ZeroDivisionError):
        reedsolo.gf_inverse(0)
    assert reedsolo.gf_poly_square([0, 2, 0]) == bytes([0, 0, 4, 0, 0])
    assert reedsolo.gf_poly_div([4, 6], [2]) == (b"\2\3", b"")
    assert reedsolo.gf_poly_div([2, 6, 5], [2, 4]) == (b"\1\1", b"\1")
    assert reedsolo.rs_encode_msg(b"\1\1", 2, gen=[1, 0, 3]) == b"\1\1\3\3"


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: RSCodec(4, prim=0x11B), ValueError, "primitive"),
        (lambda: reedsolo.init_tables(0x100), ValueError, "reducible"),
        (lambda: RSCodec(-1), ValueError, "nsym"),
        (lambda: RSCodec(4, c_exp=17), ValueError, "2 to 16"),
        (lambda: RSCodec(4, c_exp=5, generator=1), ValueError, "pass prim"),
        (lambda: RSCodec(2, c_exp=4).encode(b"a"), ValueError, "0 to 15"),
        (lambda: RSCodec(2, c_exp=4, prim=0x19).encode(bytes(20)), ValueError, "too long"),
        (lambda: RSCodec(4).decode(bytes(9), erase_pos=[-1]), ValueError, "from 0"),
        (lambda: RSCodec(4).decode(bytes(9), erase_pos=[1.5]), TypeError, "integers"),
        (
            lambda: reedsolo.rs_correct_errata(bytes(9), [0] * 5, [1, 1]),
            ReedSolomonError,
            "distinct",
        ),
    ],
)
def test_nonsense_is_refused(call, error, words):
    with pytest.raises(error, match=words):
        call()


@pytest.mark.parametrize("c_exp", [2, 8, 16])
def test_pickle(c_exp):
    codec = RSCodec(2, c_exp=c_exp)
    assert pickle.loads(pickle.dumps(codec)).encode([1]) == codec.encode([1])
    assert pickle.loads(pickle.dumps(ReedSolomonError("x"))).args == ("x",)
