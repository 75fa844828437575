"""Checks of what users pass as data."""

from typing import Any


def byte_view(name: str, value: Any) -> memoryview:
    """Return the raw bytes of any buffer, copied only if they are not contiguous."""
    try:
        view = memoryview(value)
    except (TypeError, ValueError):
        fix = f"; turn it into bytes first, with {name}.encode()" if isinstance(value, str) else ""
        raise TypeError(f"{name} must be bytes-like, got {type(value).__name__}{fix}") from None
    if view.format == "O":
        raise TypeError(f"{name} holds Python objects; serialise them first, as pickle.dumps does")
    return view.cast("B") if view.c_contiguous and view.nbytes else memoryview(view.tobytes())
