"""Inputs and outputs that are either files or pipes."""

import os
import stat
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import BinaryIO

from eccore._atomic import new_file
from eccore._cli import common

STANDARD = "-"


class Source:
    def __init__(self, chunks: Iterator[bytes], mode: int) -> None:
        self.chunks = chunks
        #: The permissions for a file made from this one.
        self.mode = mode
        self.bytes_read = 0


@contextmanager
def reading(arguments: Namespace, name: str) -> Iterator[Source]:
    """Open a file or standard input, and show how much of it has been read."""
    from eccore._container.file import chunks_of

    if name == STANDARD and (sys.stdin is None or sys.stdin.isatty()):
        raise ValueError("there is no input; name a file, or pipe data in")
    with (
        nullcontext(sys.stdin.buffer) if name == STANDARD else open(name, "rb") as file,
        common.progress(arguments, name) as show,
    ):
        status = os.fstat(file.fileno())
        is_file = stat.S_ISREG(status.st_mode)

        def chunks() -> Iterator[bytes]:
            for chunk in chunks_of(file):
                source.bytes_read += len(chunk)
                show(source.bytes_read, status.st_size if is_file else None)
                yield chunk

        source = Source(chunks(), status.st_mode & 0o666 if is_file else 0o666)
        yield source


def writing(arguments: Namespace, name: str, mode: int) -> AbstractContextManager[BinaryIO]:
    """Open standard output, a device or pipe, or a file that appears only when it is complete."""
    if name == STANDARD:
        return nullcontext(sys.stdout.buffer)
    kind = os.stat(name).st_mode if os.path.exists(name) else 0
    if stat.S_ISCHR(kind) or stat.S_ISFIFO(kind):
        return open(name, "wb")
    replaces = arguments.force and kind != 0
    return new_file(name, overwrite=arguments.force, mode=mode, durable=replaces)
