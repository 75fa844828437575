"""The command line.

A module of commands has `register(subparsers)`. All are imported at every start, so each imports
what does the work only inside the function that runs it.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import eccore
from eccore._cli.common import USER_ERRORS, Exit, report_error

_COMMAND_MODULES = ["containers", "parity", "info", "shards", "simulate", "bench"]

_EXIT_CODES = """exit codes (with several files, the highest):
  0  done; the data is intact or was repaired
  1  verify found damage that repair can undo
  2  data is lost
  3  the command could not run: bad arguments, a missing or foreign file, a full disk"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # argparse would exit with 2, which here means lost data.
        self.exit(Exit.ERROR, f"{self.prog}: {message}\nSee '{self.prog} --help'.\n")


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="eccore",
        description="Protect files and streams against damage, and repair them.",
        epilog=_EXIT_CODES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"eccore {eccore.__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in _COMMAND_MODULES:
        import_module(f"{__name__}.{name}").register(subparsers)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit code."""
    try:
        arguments = _parser().parse_args(argv)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        code = int(arguments.run(arguments))
        sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        print("eccore: interrupted", file=sys.stderr)
        return Exit.INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output as it exits, which would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.BROKEN_PIPE
    except USER_ERRORS as error:
        return report_error(arguments, error)
