"""Finds the suites: each module benchmarks/suite_NAME.py has `cases()`, which yields `Case`s."""

import importlib
from pathlib import Path

NAMES = sorted(
    path.stem.removeprefix("suite_") for path in Path(__file__).parent.glob("suite_*.py")
)


def cases(name):
    return list(importlib.import_module(f"benchmarks.suite_{name}").cases())


def optional(module):
    """Import a peer, or return None if it is not installed."""
    try:
        return importlib.import_module(module)
    except ImportError:
        return None
