"""Checks of simple arguments, so that every message has the same form."""

import operator
from collections.abc import Collection
from typing import Any


def integer(name: str, value: Any, low: int | None = None, high: int | None = None) -> int:
    """Return `value` as an int within [low, high], or raise an error that names the argument."""
    if isinstance(value, bool) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, got {value!r}")
    number = operator.index(value)
    if (low is not None and number < low) or (high is not None and number > high):
        if low is None or high is None:
            allowed = f"at least {low}" if high is None else f"at most {high}"
        else:
            allowed = f"from {low} to {high}"
        raise ValueError(f"{name} must be {allowed}, got {number}")
    return number


def choice(name: str, value: Any, allowed: Collection[str]) -> str:
    """Return `value` if it is one of the allowed names."""
    if not isinstance(value, str) or value not in allowed:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, got {value!r}")
    return value
