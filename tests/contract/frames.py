"""Random frames of any code, and damage to them. A frame is one block, or several interleaved."""

import numpy as np


def messages(code, rng, frames):
    shape = (frames, code.k * code._interleave)
    return rng.integers(code.field.order, size=shape).astype(code.field.dtype)


def damage(code, rng, frames, errors, erasures=0):
    """Change `errors` symbols of each block and scramble `erasures` others, given by the mask.

    Both counts may be arrays, with an entry for each frame.
    """
    shape = (len(frames), frames.shape[1] // code._interleave, code._interleave)
    ranks = rng.random(shape).argsort(axis=1).reshape(frames.shape)
    errors, erasures = np.reshape(errors, (-1, 1)), np.reshape(erasures, (-1, 1))
    erased = (ranks >= errors) & (ranks < errors + erasures)
    q = code.field.order
    noise = (ranks < errors) * rng.integers(1, q, frames.shape)
    noise += erased * rng.integers(q, size=frames.shape)
    return ((frames + noise) % q).astype(frames.dtype), erased


def blocks(code, frames):
    """One block a row."""
    woven = frames.reshape(len(frames), -1, code._interleave)
    return woven.swapaxes(1, 2).reshape(len(frames) * code._interleave, -1)
