import gc
import io
import os
import pickle
import shutil
import tarfile
import zipfile

import numpy as np
import pytest

import eccore
from benchmarks.damage import deleted, inserted, overwritten, scattered
from tests.formats.helpers import ENCODED_FRAME, MIB

# The data in a full frame at redundancy 4.
SMALL_FRAME = 51 * 18 * 4032


def chunks(data, size):
    return (data[start : start + size] for start in range(0, len(data), size))


def decoded(blob, size):
    decoder = eccore.Decoder()
    data = b"".join([*map(decoder.decode, chunks(blob, size)), decoder.flush()])
    assert decoder.eof
    return data


@pytest.mark.parametrize(
    "size", [0, 5000, 2 * SMALL_FRAME - 1, 2 * SMALL_FRAME, 3 * SMALL_FRAME + 1]
)
def test_pieces_give_the_same_bytes(size, rng):
    data, encoder = rng.bytes(size), eccore.Encoder(redundancy=4)
    blob = b"".join([*map(encoder.encode, chunks(data, SMALL_FRAME // 3)), encoder.flush()])
    same = blob == eccore.encode(data, redundancy=4), decoded(blob, 1_000_003) == data
    assert same == (True, True)
    with pytest.raises(ValueError, match="flushed"):
        encoder.encode(b"more")


@pytest.mark.parametrize("chunk", [1, 63, 1000, 100_000])
def test_damage_in_pieces_of_any_size(chunk, rng):
    data = rng.bytes({1: 3000, 63: 30_000}.get(chunk, 300_000))
    blob = eccore.encode(data)
    run = len(blob) // 20
    damaged = [
        blob[run:],
        blob[:-run],
        scattered(blob, 0.01, rng),
        deleted(blob, 5 * run, run),
        inserted(blob, 5 * run, rng.bytes(run)),
        overwritten(blob, len(blob) - run, bytes(run)),
        blob,
    ]
    assert decoded(b"".join(damaged), chunk) == data * len(damaged)


def test_runs_across_a_frame_boundary_of_a_stream(rng):
    data = rng.bytes(2 * SMALL_FRAME)
    blob = eccore.encode(data, redundancy=4)
    start = ENCODED_FRAME - MIB // 2
    for damaged in (
        deleted(blob, start, MIB),
        overwritten(blob, start, blob[-MIB:]),
        overwritten(blob, start, blob[:MIB]),
        inserted(blob, ENCODED_FRAME, eccore.encode(bytes(400_000))),
    ):
        same = decoded(damaged, 700_001) == data
        assert same


def test_the_decoder_works_as_lzma_s_does():
    blob, decoder = eccore.encode(b"hello world"), eccore.Decoder()
    assert (decoder.decode(blob[:-1]), decoder.needs_input, decoder.eof) == (b"", True, False)
    assert (decoder.decode(blob[-1:], 0), decoder.needs_input, decoder.eof) == (b"", False, False)
    assert (decoder.decode(b"", 5), decoder.needs_input, decoder.eof) == (b"hello", False, False)
    assert (decoder.decode(b"", 6), decoder.needs_input, decoder.eof) == (b" world", True, True)
    assert (decoder.decode(blob[:10]), decoder.eof) == (b"", False)
    assert (decoder.decode(blob[10:]), decoder.flush(), decoder.eof) == (b"hello world", b"", True)
    with pytest.raises(EOFError, match="flushed"):
        decoder.decode(blob)


def test_a_cut_stream_stays_an_error():
    decoder = eccore.Decoder()
    blob = eccore.encode(bytes(2 * SMALL_FRAME), redundancy=4)
    assert len(decoder.decode(blob[:ENCODED_FRAME])) == SMALL_FRAME
    for call in (decoder.flush, decoder.flush, lambda: decoder.decode(b"")):
        assert not decoder.eof
        with pytest.raises(eccore.UncorrectableError, match="cut short"):
            call()


def test_an_endless_foreign_stream_is_refused():
    class Zeros:
        def read(self, size):
            return bytes(size)

    with pytest.raises(eccore.FormatError, match="not an eccore container"):
        eccore.open(Zeros()).read()
    with pytest.raises(eccore.FormatError):
        eccore.Decoder().flush()


def test_modes(tmp_path):
    path = tmp_path / "log.ecc"
    with eccore.open(path, "xt", encoding="utf-8", newline="\r\n") as file:
        file.write("één\n")
    with eccore.open(os.fsencode(path), "a") as file:
        assert (file.write(b"two\n"), file.tell()) == (4, 4)
    with eccore.open(str(path), "rt", encoding="utf-8") as file:
        assert (list(file), file.name) == (["één\n", "two\n"], str(path))
    with pytest.raises(FileExistsError):
        eccore.open(path, "x")
    for mode, options in [("r+", {}), ("w", {"encoding": "ascii"}), ("w", {"redundancy": 0})]:
        with pytest.raises(ValueError, match=r"mode|redundancy"):
            eccore.open(path, mode, **options)
    with pytest.raises(LookupError):
        eccore.open(path, "wt", encoding="no such")
    assert eccore.decode(path.read_bytes()) == "één\r\ntwo\n".encode()
    for wrong in (3, io.StringIO()):
        with pytest.raises(TypeError, match="binary file object"):
            eccore.open(wrong)


def test_seeking(rng):
    data = rng.bytes(100_000)
    source = io.BytesIO(b"prefix" + eccore.encode(data[:60_000]) + eccore.encode(data[60_000:]))
    source.seek(6)
    with eccore.open(source) as file:
        assert file.peek(1)[:1] == data[:1]
        assert (file.seek(70_000), file.read(5), file.tell()) == (
            70_000,
            data[70_000:70_005],
            70_005,
        )
        assert (file.seek(10), file.read(5)) == (10, data[10:15])
        assert (file.seek(-3, os.SEEK_END), file.read()) == (99_997, data[-3:])
        assert (file.seek(-50_000, os.SEEK_CUR), file.read()) == (50_000, data[50_000:])
        with pytest.raises(io.UnsupportedOperation):
            file.write(b"x")
    assert not source.closed
    with pytest.raises(ValueError, match="closed"):
        file.read()


def test_misuse_is_refused_as_by_gzip():
    with (
        eccore.open(io.BytesIO(eccore.encode(b"data"))) as file,
        pytest.raises(ValueError, match="whence"),
    ):
        file.seek(0, 3)
    with pytest.raises(ValueError, match="closed"):
        file.tell()


def test_other_libraries_work_through_it(tmp_path, rng):
    path, value = tmp_path / "x.ecc", {"array": np.arange(30_000), "bytes": rng.bytes(70_000)}
    with eccore.open(path, "wb") as file:
        pickle.dump(value, file, protocol=5)
        np.save(file, value["array"])
    with eccore.open(path) as file:
        assert pickle.load(file)["bytes"] == value["bytes"]
        assert np.array_equal(np.load(file), value["array"])

    (tmp_path / "member").write_bytes(value["bytes"])
    for suffix in ("", "|"):
        with eccore.open(path, "wb") as file, tarfile.open(fileobj=file, mode="w" + suffix) as tar:
            tar.add(tmp_path / "member", "member")
        with eccore.open(path) as file, tarfile.open(fileobj=file, mode="r" + suffix) as tar:
            assert tar.extractfile(tar.next()).read() == value["bytes"]
    with eccore.open(path, "wb") as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr("member", value["bytes"])
    with eccore.open(path) as file, zipfile.ZipFile(file) as archive:
        assert archive.read("member") == value["bytes"]


class Trickle(io.RawIOBase):
    """A pipe that moves at most 1000 bytes a call."""

    def __init__(self):
        self.held = bytearray()

    def write(self, data):
        self.held += data[:1000]
        return len(data[:1000])

    def readinto(self, buffer):
        part = self.held[: min(1000, len(buffer))]
        buffer[: len(part)], self.held[: len(part)] = part, b""
        return len(part)


def test_short_reads_and_writes(rng):
    data, pipe, result = rng.bytes(100_000), Trickle(), io.BytesIO()
    with eccore.open(pipe, "w") as file:
        shutil.copyfileobj(io.BytesIO(data), file)
    shutil.copyfileobj(eccore.open(pipe), result)
    assert result.getvalue() == data


def test_good_data_is_read_before_the_error():
    file = eccore.open(io.BytesIO(eccore.encode(b"good\n") + eccore.encode(b"lost\n" * 99)[:300]))
    assert file.readline() == b"good\n"
    for _ in range(2):
        with pytest.raises(eccore.UncorrectableError) as caught:
            file.read()
        assert caught.value.failed[0][0] >= 5


def test_a_forgotten_file_is_finished():
    sink = io.BytesIO()
    eccore.open(sink, "w").write(b"not closed")
    gc.collect()
    assert eccore.decode(sink.getvalue()) == b"not closed"


def test_a_failed_write_leaves_the_container_unfinished():
    class Full(io.BytesIO):
        calls = 0

        def write(self, data):
            self.calls += 1
            if self.calls == 2:
                raise OSError("disk full")
            return super().write(data)

    sink = Full()
    with pytest.raises(OSError, match="disk full"), eccore.open(sink, "w", redundancy=4) as file:
        file.write(bytes(3 * SMALL_FRAME))
    with pytest.raises(eccore.UncorrectableError, match="cut short"):
        eccore.decode(sink.getvalue())
