"""Gathers the codes: each module examples_NAME.py has `EXAMPLES = {"label": lambda: code}`."""

import functools
import importlib
from pathlib import Path

import pytest

BUILDERS = {
    f"{path.stem.removeprefix('examples_')}: {label}": build
    for path in sorted(Path(__file__).parent.glob("examples_*.py"))
    for label, build in importlib.import_module(f"tests.contract.{path.stem}").EXAMPLES.items()
}


@functools.cache
def built(label):
    return BUILDERS[label]()


@pytest.fixture(params=BUILDERS)
def label(request):
    return request.param


@pytest.fixture
def code(label):
    return built(label)


@pytest.fixture
def twin(label):
    """The same code, built again."""
    return BUILDERS[label]()


@pytest.fixture
def every_code():
    return [built(label) for label in BUILDERS]
