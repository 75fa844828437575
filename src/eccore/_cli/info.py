"""The command `info`."""

import os
from argparse import Namespace
from functools import partial
from typing import Any

from eccore._cli import common
from eccore._cli.common import Exit
from eccore._cli.parity import is_own_format
from eccore._cli.streams import reading
from eccore._errors import FormatError


def register(subparsers: Any) -> None:
    info = common.add_command(
        subparsers, "info", "describe containers or parity, without checking the data", _info
    )
    info.add_argument(
        "files", nargs="+", metavar="FILE", help="a container, a parity file or a protected file"
    )


def _info(arguments: Namespace) -> int:
    from eccore._packets.header import VERSION

    def run(file: str) -> int:
        facts = {"version": VERSION, **_facts(arguments, file)}
        lines = [f"{file}: {facts['format']}"]
        lines += [f"  {key.replace('_', ' ')}: {facts[key]}" for key in facts if key != "format"]
        common.report(arguments, "\n".join(lines), file=file, status="described", **facts)
        return Exit.OK

    return common.for_each_file(arguments, arguments.files, run)


def _facts(arguments: Namespace, file: str) -> dict[str, Any]:
    from eccore.files._layout import SUFFIX

    if not is_own_format(file) and os.path.exists(file + SUFFIX):
        return _parity_facts(file + SUFFIX)
    first, second = partial(_container_facts, arguments, file), partial(_parity_facts, file)
    if file.endswith(SUFFIX):
        first, second = second, first
    try:
        return first()
    except FormatError as error:
        try:
            return second()
        except (FormatError, OSError):
            raise error from None


def _code_facts(parity_rows: int) -> dict[str, Any]:
    from eccore._packets.codes import ROWS, redundancy_of

    code = f"RS({ROWS},{ROWS - parity_rows})"
    return {"redundancy": round(redundancy_of(parity_rows), 4), "code": code}


def _container_facts(arguments: Namespace, file: str) -> dict[str, Any]:
    from eccore._container.transfer import summarise

    with reading(arguments, file) as source:
        summary = summarise(source.chunks)
    return {
        "format": "container",
        "size": summary.size,
        "encoded_size": source.bytes_read,
        **_code_facts(summary.parity_rows),
        "containers": summary.containers,
        "frames": summary.frames,
    }


def _parity_facts(file: str) -> dict[str, Any]:
    from datetime import UTC, datetime, timedelta

    from eccore.files import _disk
    from eccore.files._parity import ParityFile

    with _disk.reading(file, forgiving=True) as disk:
        header = ParityFile(disk, file).plan.header
    modified = datetime.fromtimestamp(0, UTC) + timedelta(seconds=header.stamp // 10**9)
    return {
        "format": "parity",
        "size": header.size,
        "parity_size": disk.size,
        **_code_facts(header.parity_rows),
        "modification_time": modified.isoformat(),
        "xxh3_128": header.digest.hex(),
    }
