"""What a benchmark is, and how its sides are timed."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

PATIENCE = 5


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
    #: Bytes per second that meet the targets whatever the peers do.
    enough: float | None = None
    #: The time that one run of ours may take.
    seconds: float | None = None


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
    """Return each side's bytes per second: the best of `rounds`, with the sides taking turns.

    A side sits out the remaining rounds once it has been timed for `PATIENCE` seconds.
    """
    calls, best, spent = {}, {}, {}
    for name, side in sides.items():
        checked_run(name, side)
        best[name] = spent[name] = time_once(side, 1)
        calls[name] = 1 if side.reset else max(1, round(0.01 / best[name]))
    for _ in range(rounds):
        for name, side in sides.items():
            if spent[name] < PATIENCE:
                seconds = time_once(side, calls[name])
                best[name] = min(best[name], seconds)
                spent[name] += seconds * calls[name]
    return {name: side.size / best[name] for name, side in sides.items()}
