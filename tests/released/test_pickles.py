"""What a release pickled loads, and behaves like an object built today."""

import base64
import inspect
import pickle
from collections import defaultdict

import numpy as np
import pytest

import eccore
from eccore.compat import reedsolo
from tests.released import interface, objects
from tests.released.freeze import frozen

# An old pickle cannot know what later releases added, such as a report's margin.
MEMBERS = defaultdict(set)
for release, _, members in frozen("members"):
    MEMBERS[release].update(members)


def outcome(known, call, *arguments):
    try:
        return observed(call(*arguments), known)
    except (eccore.EccError, TypeError, ValueError) as error:
        return type(error), str(error)


def observed(value, known):
    """A value in a form that compares with ==."""
    if isinstance(value, np.ndarray):
        # The samples were made where NumPy's default integer has 64 bits.
        return np.dtype(np.int64) if value.dtype == np.int_ else value.dtype, value.tolist()
    if isinstance(value, list | tuple):
        return [observed(item, known) for item in value]
    if interface.is_ours(type(value)) and type(value).__eq__ is object.__eq__:
        return type(value), attributes(value, known)
    return value


def attributes(value, known):
    names = [name for name, parameters in interface.members(value).items() if parameters is None]
    names = [name for name in names if name in known]
    if getattr(value, "n", 0) > 100:
        names = [name for name in names if not name.endswith("_matrix")]
    return {name: outcome(known, getattr, value, name) for name in names}


def behaviour(value, known):
    """The results of putting an object to its main use."""
    if hasattr(value, "with_decoder"):
        shape = (2, value.k * getattr(value, "interleave", 1))
        words = value.encode(np.random.default_rng(0).integers(value.field.order, size=shape))
        damaged = words.copy()
        damaged[:, 0] = damaged[:, 0] == 0
        return observed([words, value.repair(damaged)], known)
    if isinstance(value, eccore.channels.Channel):
        return observed(value.transmit(np.arange(99) % 2, np.random.default_rng(0)), known)
    if isinstance(value, eccore.ErasureCode):
        return observed(
            value.encode([bytes([i % 256, 7]) for i in range(value.data_shards)]), known
        )
    if isinstance(value, eccore.Encoder):
        return outcome(known, value.encode, b" world"), outcome(known, value.flush)
    if isinstance(value, reedsolo.RSCodec):
        coded = value.encode(b"hello")
        coded[0] ^= 1
        return coded, value.decode(coded)
    if hasattr(value, "encoder"):
        return value.encode(bytes(range(24)))
    return None


@pytest.mark.parametrize(
    ("known", "expression", "text"),
    [pytest.param(MEMBERS[v], key, text, id=f"{v} {key}") for v, key, text in frozen("pickles")],
)
def test_released_pickles_load(known, expression, text):
    loaded, fresh = pickle.loads(base64.b64decode(text)), objects.build(expression)
    if inspect.ismethod(fresh):
        assert loaded.__func__ is fresh.__func__
        loaded, fresh = loaded.__self__, fresh.__self__
    if inspect.isclass(fresh) or inspect.isroutine(fresh):
        assert loaded is fresh
        return
    again = pickle.loads(pickle.dumps(loaded))
    assert type(loaded) is type(again) is type(fresh)
    if type(fresh).__eq__ is not object.__eq__:
        assert loaded == again == fresh
    if type(fresh).__repr__ is not object.__repr__:
        assert repr(loaded) == repr(again) == repr(fresh)
    assert attributes(loaded, known) == attributes(again, known) == attributes(fresh, known)
    assert behaviour(loaded, known) == behaviour(again, known) == behaviour(fresh, known)
