"""Files that appear whole or not at all."""

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO, TypeAlias

Path: TypeAlias = str | os.PathLike[str]


def refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        raise FileExistsError(errno.EEXIST, "exists already", os.fspath(path))


@contextmanager
def new_file(
    path: Path, *, overwrite: bool, mode: int = 0o666, durable: bool = False
) -> Iterator[BinaryIO]:
    """Yield a temporary file, readable too, that takes the place of `path` if all goes well.

    If `durable`, the contents reach the disk before the name does, so that not even a power cut
    leaves a partial file in the place of an older one.
    """
    if not overwrite:
        refuse_existing(path)
    if os.path.isdir(path):
        raise IsADirectoryError(errno.EISDIR, "is a folder; name a file", os.fspath(path))
    if os.path.exists(path) and not os.path.isfile(path):
        raise OSError(errno.EINVAL, "is not a regular file, so it stays", os.fspath(path))
    folder = os.path.dirname(path)
    temporary = os.path.join(folder, f".eccore-{os.urandom(6).hex()}.tmp")
    try:
        try:
            with open(temporary, "x+b", opener=lambda at, flags: os.open(at, flags, mode)) as file:
                yield file
                file.flush()
                if durable:
                    os.fsync(file.fileno())
        except OSError as error:
            if error.filename == temporary:
                error.filename = os.fspath(path)
            raise
        if not overwrite:
            refuse_existing(path)
        os.replace(temporary, path)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
    if durable:
        _sync_folder(folder or os.curdir)


def _sync_folder(folder: str) -> None:
    with suppress(OSError):  # Windows and some file systems cannot
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
