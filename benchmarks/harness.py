"""What a benchmark is, and how its sides are timed."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass
class Side:
    """One library doing the work of a case."""

    run: Callable[[], object]
    #: Given what `run` returned, says whether it is right. Called outside the timing.
    is_right: Callable[[object], bool]
    #: Payload bytes that one `run` handles. A slow peer may be given fewer.
    size: int
    #: Called before every `run`, outside the timing: for peers that work in place.
    reset: Callable[[], object] | None = None


@dataclass
class Case:
    """One row of a table."""

    name: str
    #: Builds the inputs. The first side is ours; peers that are not installed are left out.
    sides: Callable[[], dict[str, Side]]
    #: The multiple of a peer's speed that we aim for.
    targets: dict[str, float] = field(default_factory=dict)


def time_once(side, calls):
    if side.reset:
        side.reset()
    run = side.run
    start = time.perf_counter()
    for _ in range(calls):
        run()
    return (time.perf_counter() - start) / calls


def checked_run(name, side):
    if side.reset:
        side.reset()
    if not side.is_right(side.run()):
        raise AssertionError(f"{name} gave a wrong result")


def measure(sides, rounds=7):
    """Return each side's bytes per second: the best of `rounds`, with the sides taking turns."""
    calls = {}
    for name, side in sides.items():
        checked_run(name, side)
        calls[name] = 1 if side.reset else max(1, round(0.01 / time_once(side, 1)))
    best = dict.fromkeys(sides, float("inf"))
    for _ in range(rounds):
        for name, side in sides.items():
            best[name] = min(best[name], time_once(side, calls[name]))
    return {name: side.size / best[name] for name, side in sides.items()}
