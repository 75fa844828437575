"""Mutates each target's seeds and feeds them to it.

A target is a module target_NAME.py with `seeds() -> list[bytes]` and `run(data)`, which passes the
bytes to eccore, accepts the documented errors, and asserts that no wrong result is called right.
"""

import faulthandler
import importlib
import random
import sys
from pathlib import Path

TARGETS = sorted(path.stem[len("target_") :] for path in Path(__file__).parent.glob("target_*.py"))
HANG_SECONDS = 120
EXTREMES = [0, 1, 2, 15, 16, 17, 31, 32, 33, 63, 64, 127, 128, 254, 255]


def mutate(rng, seeds):
    data = bytearray(rng.choice(seeds))
    for _ in range(1 + int(rng.expovariate(0.3))):
        # Parameters and headers come first, so the start gets half of the edits.
        at = rng.randrange(1 + (min(len(data), 24) if rng.random() < 0.5 else len(data)))
        size = 1 + int(rng.expovariate(rng.choice([1, 0.1, 0.005])))
        match rng.randrange(9):
            case 0 | 1 if at < len(data):
                data[at] ^= 1 << rng.randrange(8)
            case 2 | 3:
                data[at : at + 1] = [rng.choice([rng.randrange(256), rng.choice(EXTREMES)])]
            case 4:
                data[at : at + size] = rng.randbytes(size)
            case 5:
                data[at:at] = rng.choice([rng.randbytes(size), b"%d" % 10 ** (size % 25)])
            case 6:
                del data[at : rng.choice([at + size, len(data)])]
            case 7:
                data[at : at + size] = rng.choice([b"\0", b"\xff"]) * size
            case _:
                other = rng.choice(seeds)
                start = rng.randrange(len(other) + 1)
                data[at : at + rng.choice([0, size])] = other[start : start + size]
    return bytes(data)


def inputs(name, seed):
    """Yield the target's seeds, and then mutations for ever."""
    seeds = load(name).seeds()
    yield from seeds
    rng = random.Random(f"{name} {seed}")
    while True:
        yield mutate(rng, seeds)


def load(name):
    return importlib.import_module(f"tests.fuzz.target_{name}")


def try_input(name, data, keep):
    """Run one input. It is first written to `keep`, so that a crash or a hang leaves it behind."""
    keep.write_bytes(data)
    faulthandler.dump_traceback_later(HANG_SECONDS, exit=True, file=sys.__stderr__)
    try:
        load(name).run(data)
    except Exception as error:
        error.add_note(f"replay with: python -m tests.fuzz {name} --replay {keep}")
        raise
    finally:
        faulthandler.cancel_dump_traceback_later()
