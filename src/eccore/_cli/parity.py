"""The commands `protect`, `verify` and `repair`."""

import os
import warnings
from argparse import Namespace
from typing import TYPE_CHECKING, Any

from eccore._cli import common, containers
from eccore._cli.common import Exit
from eccore._cli.streams import STANDARD, reading

if TYPE_CHECKING:
    from eccore.files import Report

_EXITS = {"repairable": Exit.REPAIRABLE, "lost": Exit.LOST}


def register(subparsers: Any) -> None:
    protect, verify, repair = (
        common.add_command(subparsers, name, summary, run)
        for name, summary, run in [
            ("protect", "write FILE.parity beside each file, which is not changed", _protect),
            ("verify", "check protected files or containers, and write nothing", _verify),
            ("repair", "undo the damage to protected files or containers", _repair),
        ]
    )
    for parser in (protect, verify, repair):
        parser.add_argument("files", nargs="+", metavar="FILE")
        common.add_threads(parser)
    common.add_redundancy(protect)
    common.add_force(protect)
    repair.add_argument(
        "--no-backup", action="store_true", help="do not keep the old version as FILE.damaged"
    )


def _protect(arguments: Namespace) -> int:
    from eccore import files

    def run(file: str) -> int:
        if file == STANDARD:
            raise ValueError("parity goes beside a file; for a stream, use encode")
        with common.progress(arguments, file) as show:
            parity = files.protect(
                file,
                redundancy=arguments.redundancy,
                overwrite=arguments.force,
                threads=arguments.threads,
                progress=show,
            )
        text = f"{file}: protected by {parity}"
        common.report(arguments, text, file=file, status="protected", output=parity)
        return Exit.OK

    return common.for_each_file(arguments, _protected_files(arguments.files), run)


def _protected_files(names: list[str]) -> list[str]:
    """A pattern such as * also names the parity files, which go with their own files."""
    from eccore.files._layout import SUFFIX

    given = set(names)
    return [name for name in names if not (name.endswith(SUFFIX) and name[: -len(SUFFIX)] in given)]


def is_own_format(file: str) -> bool:
    """Whether a file's name or start says that it is a container or parity."""
    from eccore._packets.header import MAGIC
    from eccore.files._layout import SUFFIX

    if file == STANDARD or file.endswith((containers.SUFFIX, SUFFIX)):
        return True
    if not os.path.isfile(file):
        return False
    with open(file, "rb") as stream:
        return stream.read(len(MAGIC)) == MAGIC


def _is_bare_container(file: str) -> bool:
    from eccore.files._layout import SUFFIX

    return not os.path.exists(file + SUFFIX) and not file.endswith(SUFFIX) and is_own_format(file)


def _verify(arguments: Namespace) -> int:
    from eccore import files

    def run(file: str) -> int:
        if _is_bare_container(file):
            return _show(arguments, file, _verify_container(arguments, file))
        with common.progress(arguments, file) as show:
            report = files.verify(file, threads=arguments.threads, progress=show)
        return _show(arguments, file, report)

    return common.for_each_file(arguments, _protected_files(arguments.files), run)


def _repair(arguments: Namespace) -> int:
    from eccore import files

    def run(file: str) -> int:
        if _is_bare_container(file):
            return _show(arguments, file, _repair_container(arguments, file))
        with common.progress(arguments, file) as show, warnings.catch_warnings(action="ignore"):
            report = files.repair(
                file, backup=not arguments.no_backup, threads=arguments.threads, progress=show
            )
        return _show(arguments, file, report)

    return common.for_each_file(arguments, _protected_files(arguments.files), run)


def _verify_container(arguments: Namespace, file: str) -> "Report":
    from eccore._container.transfer import renew
    from eccore.files import Report

    with reading(arguments, file) as source:
        ledger, intact = renew(source.chunks, len, arguments.threads)
    if ledger.failed:
        return Report("lost", file_damaged=True, failed=ledger.failed)
    return Report("intact" if intact else "repairable", file_damaged=not intact)


def _repair_container(arguments: Namespace, file: str) -> "Report":
    from eccore._container.transfer import renew
    from eccore.files import Report, _disk, _replace

    if file == STANDARD:
        raise ValueError("a stream cannot be replaced; pipe it through decode and then encode")
    if report := _verify_container(arguments, file):
        return report
    with (
        _disk.reading(file) as old,
        _replace.replacing(file, old, not arguments.no_backup, None) as new,
        reading(arguments, file) as source,
    ):
        ledger, _ = renew(source.chunks, new.file.write, arguments.threads)
        if ledger.failed:
            raise ledger.error("the file was left as it is; decode --salvage recovers the rest")
    return Report("repaired", file_damaged=True, backup=new.backup)


def _show(arguments: Namespace, file: str, report: "Report") -> Exit:
    from eccore._packets.ranges import describe_ranges
    from eccore.files._repair import EDITED

    parts = [("the file", report.file_damaged), ("its parity", report.parity_damaged)]
    damaged = " and ".join(part for part, is_damaged in parts if is_damaged)
    text = {
        "intact": "intact",
        "repairable": f"damage to {damaged}, which 'eccore repair' can undo",
        "repaired": f"repaired {damaged}",
        "lost": f"damaged beyond repair: lost {describe_ranges(report.failed)}",
    }[report.status]
    if report.backup:
        text += f"; the old version is {report.backup}"
    if report.modified:
        common.warn(f"{file}: warning: {EDITED}")
    if arguments.quiet and not report.ok:
        common.warn(f"{file}: {text}")
    common.report(arguments, f"{file}: {text}", file=file, **vars(report))
    return _EXITS.get(report.status, Exit.OK)
