import numpy as np


def damage_in_every_mix(rng, field, checks, make_codewords):
    """A word for each (errors, erasures) within the limit; half of the erasures are not wrong."""
    mixes = [(e, f) for f in range(checks + 1) for e in range((checks - f) // 2 + 1)]
    sent = make_codewords(len(mixes))
    words, erased = sent.copy(), np.zeros(sent.shape, bool)
    for word, mask, (errors, erasures) in zip(words, erased, mixes, strict=True):
        places = rng.permutation(word.size)
        wrong = places[: errors + erasures // 2]
        word[wrong] = field.add(word[wrong], rng.integers(1, field.order, wrong.size))
        mask[places[errors : errors + erasures]] = True
    return sent, words, erased


def every_mix(rng, code, checks):
    def codewords(count):
        return code.encode(rng.integers(0, code.field.order, (count, code.k)))

    return damage_in_every_mix(rng, code.field, checks, codewords)
