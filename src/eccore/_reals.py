"""Checks of real-valued arguments."""

import math
import numbers
from typing import Any


def real(name: str, value: Any, low: float = -math.inf, high: float = math.inf) -> float:
    """Return `value` as a finite float within [low, high]."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a real number, got {value!r}")
    if not (low <= float(value) <= high and math.isfinite(value)):
        raise ValueError(f"{name} must be a finite number from {low:g} to {high:g}, got {value}")
    return float(value)


def probability(name: str, value: Any) -> float:
    return real(name, value, 0, 1)


def positive(name: str, value: Any, high: float) -> float:
    number = real(name, value)
    if not 0 < number <= high:
        raise ValueError(f"{name} must be above 0 and at most {high:g}, got {value}")
    return number
